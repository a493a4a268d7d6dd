// A project and those that it references, kept current for the hosts that outlive one build. Whether a project has
// changed is decided from the disk alone, so a watcher's event that is late, lost or repeated cannot leave it stale.
import fs from "node:fs";
import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import { configChain } from "../../read/tsconfig.js";
import { stampAt, stampOf } from "../changes/stamps.js";
import { type Compiler, type Output, type Overlay, ProjectError } from "../compilers/compiler.js";
import { Compilers } from "../compilers/index.js";
import { isError } from "../diagnostics/print.js";
import { findTsconfig } from "./find-tsconfig.js";
import { type Overrides, type ProjectReading, readProject } from "./read-project.js";
import { NO_OVERLAY, overlayOf } from "./unbuilt-references.js";

/** For each file, a text that changes whenever the file does. */
type Stamps = ReadonlyMap<string, string>;

export interface ProjectState extends ProjectReading {
  /** Every file that the reading depends on, some of which may not exist, as it was before it was read. */
  readonly inputs: Stamps;
  readonly overlay: Overlay;
}

export class Project {
  /** The projects that it references, as the workspace last found them. */
  references: readonly Project[] = [];
  #state: ProjectState | undefined;

  constructor(
    readonly tsconfig: string,
    readonly compiler: Compiler,
    readonly overrides: Overrides,
  ) {}

  /** The files that the latest reading depends on. */
  get inputs(): string[] {
    return this.#state ? [...this.#state.inputs.keys()] : configChain(this.tsconfig);
  }

  /** The project as it is on disk. It is the same object for as long as nothing changes. */
  current(overlay = NO_OVERLAY): ProjectState {
    const { rootFiles } = this.compiler.readConfig();
    const known = stampsOf([...this.inputs, ...rootFiles]);
    const old = this.#state;
    const unchanged =
      old &&
      isDeepStrictEqual([old.compilation.config.rootFiles, old.overlay], [rootFiles, overlay]) &&
      [...old.inputs].every(([file, stamp]) => known.get(file) === stamp);
    return unchanged ? old : this.reread(overlay, known);
  }

  /** Reads the project again, for a change that its inputs cannot show, such as a missing import that has appeared. */
  reread(overlay = NO_OVERLAY, known = stampsOf(this.inputs)): ProjectState {
    const started = Date.now();
    const reading = readProject(this.tsconfig, this.compiler, overlay, this.overrides);
    const files = inputsOf(reading).filter((file) => !overlay.files.has(file));
    const inputs = new Map(files.map((file) => [file, known.get(file) ?? stampAt(file, started)]));
    this.#state = { ...reading, inputs, overlay };
    return this.#state;
  }
}

export class Workspace {
  readonly #compilers = new Compilers();
  readonly #projects = new Map<string, Project>();
  readonly #declarations = new WeakMap<ProjectState, readonly Output[]>();
  #latest: readonly ProjectState[] = [];

  constructor(
    readonly tsconfigPath: string,
    readonly overrides: Overrides = {},
  ) {}

  /** Those of the projects that have been opened. */
  get tsconfigs(): string[] {
    return [...this.#projects.keys()];
  }

  /** What to watch, also after a build that could not read every project. */
  get inputs(): string[] {
    return [...new Set([...this.#projects.values()].flatMap((project) => project.inputs))];
  }

  /** Every project, each after those that it references. */
  projects(): Project[] {
    const ordered = new Set<Project>();
    const visit = (given: string, trail: readonly string[]): Project => {
      const tsconfig = findTsconfig(given);
      if (trail.includes(tsconfig)) {
        throw new ProjectError(`Project references form a cycle: ${[...trail, tsconfig].join(" -> ")}`);
      }
      const project =
        this.#projects.get(tsconfig) ?? new Project(tsconfig, this.#compilers.open(tsconfig), this.overrides);
      this.#projects.set(tsconfig, project);
      if (ordered.has(project)) return project;
      project.references = project.compiler.readConfig().references.map((other) => visit(other, [...trail, tsconfig]));
      ordered.add(project);
      return project;
    };
    visit(this.tsconfigPath, []);
    return [...ordered];
  }

  /**
   * Every project as its sources are now, in that order. Each sees the declarations that those it references would
   * emit, so none has to be built first. To `retry` is to read one with errors anew: a missing file may be the cause.
   */
  readSources({ retry = true } = {}): readonly ProjectState[] {
    const states = new Map<Project, ProjectState>();
    for (const project of this.projects()) {
      const upstream = new Set(project.references);
      for (const { references } of upstream) for (const other of references) upstream.add(other);
      const needsThem = upstream.size > 0 && project.compiler.readConfig().rootFiles.length > 0;
      const outputs = needsThem ? [...upstream].flatMap((other) => this.#declarationsOf(states.get(other))) : [];
      const overlay = needsThem
        ? overlayOf(
            outputs,
            [project, ...upstream].map(({ tsconfig }) => tsconfig),
          )
        : NO_OVERLAY;
      const state = project.current(overlay);
      const failedBefore = retry && this.#latest.includes(state) && state.analysis.diagnostics.some(isError);
      states.set(project, failedBefore ? project.reread(overlay) : state);
    }
    this.#latest = [...states.values()];
    return this.#latest;
  }

  #declarationsOf(state: ProjectState | undefined): readonly Output[] {
    if (!state) return [];
    const outputs = this.#declarations.get(state) ?? state.compilation.emitDeclarations(state.analysis).outputs;
    this.#declarations.set(state, outputs);
    return outputs;
  }

  /** Ends the compilers' processes. The workspace starts new ones if it is used again. */
  close(): void {
    this.#compilers.close();
    this.#projects.clear();
  }
}

function stampsOf(files: readonly string[]): Stamps {
  return new Map([...new Set(files)].map((file) => [file, stampOf(file)]));
}

function inputsOf({ tsconfig, compilation, options }: ProjectReading): string[] {
  const { view, config } = compilation;
  const sources = view.fileNames.filter((file) => !/\/lib\.[^/]*d\.ts$/.test(file) || !view.isDefaultLibrary(file));
  const configs = [tsconfig, ...config.references].flatMap(configChain);
  return [...configs, ...options.mappingFiles, ...config.rootFiles, ...sources, ...manifestsOf([tsconfig, ...sources])];
}

/** The package.json nearest to each file. It decides the file's module format and what its imports name. */
function manifestsOf(files: readonly string[]): string[] {
  const folders = new Set(files.map((file) => path.posix.dirname(file)));
  const manifests: string[] = [];
  for (const folder of folders) {
    const manifest = `${folder}/package.json`;
    if (fs.existsSync(manifest)) manifests.push(manifest);
    else folders.add(path.posix.dirname(folder));
  }
  return manifests;
}
