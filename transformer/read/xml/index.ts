// Reads orm.xml files into the same declarations as decorators give. It takes two steps, since the source reader has to
// be told which classes the files name before there is anything to lay the XML over.
import type { ClassId } from "../../model/annotations.js";
import { CODES } from "../../model/codes.js";
import type { ClassDeclaration, GlobalGenerators, MemberDeclaration, ProjectClass } from "../../model/declarations.js";
import type { Diagnostic } from "../../model/diagnostics.js";
import { ClassNames } from "./class-names.js";
import { readMappingFile } from "./mapping-file.js";
import { asUnreadable, overrideClass, withoutDecorators } from "./override-class.js";
import { displacedGenerators, generatorNames, withoutGenerators } from "./override-generators.js";
import { Restater } from "./restate.js";
import { assembleUnit, type Unit } from "./unit.js";

export interface MappingFiles {
  /** By path. Empty for a file that cannot be read. */
  readonly texts: ReadonlyMap<string, string>;
  /** The classes that `apply` needs, decorated or not. */
  readonly classIds: ReadonlySet<ClassId>;
  apply(declared: readonly ClassDeclaration[]): Applied;
}

export interface Applied {
  readonly classes: ClassDeclaration[];
  readonly generators: GlobalGenerators[];
  readonly diagnostics: Diagnostic[];
  /** One of the resolver's diagnostics as a user of XML needs it, or nothing when it follows from a mistake in XML. */
  restate(found: Diagnostic): Diagnostic[];
}

/** `directory` is the project's. */
export function readMappingFiles(
  paths: readonly string[],
  classes: readonly ProjectClass[],
  directory: string,
): MappingFiles {
  const names = new ClassNames(classes, directory);
  const files = [...new Set(paths)].map((path) => readMappingFile(path, names));
  const unit = assembleUnit(files);
  return {
    texts: new Map(files.map(({ path, text }) => [path, text])),
    classIds: new Set([...files.flatMap(({ named }) => [...named]), ...unit.doubtful]),
    apply: (declared) => apply(unit, declared, new Restater(paths)),
  };
}

function apply(unit: Unit, declared: readonly ClassDeclaration[], restater: Restater): Applied {
  const diagnostics = [...unit.errors, ...unit.warnings];
  const generators = [...unit.generators];
  const replaced = generatorNames(unit);
  const byId = new Map(declared.map((declaration) => [declaration.id, declaration]));

  const classes = declared.map((source): ClassDeclaration => {
    const entry = unit.entries.get(source.id);
    let declaration =
      unit.complete || entry?.complete ? withoutDecorators(source) : withoutGenerators(source, replaced);
    if (entry) {
      generators.push(...displacedGenerators(declaration, entry));
      restater.add(declaration, entry);
      declaration = overrideClass(declaration, entry, byId, diagnostics);
    }
    const { conventions } = entry ?? unit;
    declaration = { ...declaration, conventions, members: declaration.members.filter(persists) };
    const { defaultListeners } = unit;
    if (declaration.annotations.Entity && defaultListeners.length) declaration = { ...declaration, defaultListeners };
    return unit.unreadable || unit.doubtful.has(source.id) ? asUnreadable(declaration) : declaration;
  });

  // A generator is used from anywhere, and may be in whatever could not be read.
  const follows = ({ code }: Diagnostic): boolean =>
    unit.unreadable || (unit.errors.length > 0 && code === CODES["unknown-generator"].code);
  return {
    classes,
    generators,
    diagnostics,
    restate: (found) => (follows(found) ? [] : [restater.restate(found)]),
  };
}

function persists({ optIn, annotations }: MemberDeclaration): boolean {
  return !optIn || Object.keys(annotations).length > 0;
}
