// Checks callback methods, and gives each use of a listener its callbacks. It comes after the mapping files, which can
// name both.
import type { ClassId } from "../../../model/annotations.js";
import type { CallbackDeclaration, ClassDeclaration, ListenerUse } from "../../../model/declarations.js";
import { diagnostic } from "../../../model/diagnostics.js";
import type { Location } from "../../../model/location.js";
import type { Context } from "../context.js";
import { isAmbient } from "../syntax/nodes.js";
import { typeText } from "../types/checked-type.js";
import { instanceType, methodOf, obstacleToCreating } from "../types/instances.js";

export function withListeners(context: Context, declarations: readonly ClassDeclaration[]): ClassDeclaration[] {
  const reader = new ListenerReader(context, declarations);
  return declarations.map((one) => reader.withUses(one)).map((one) => reader.withCallbacks(one));
}

function isMapped({ annotations }: ClassDeclaration): boolean {
  return Boolean(annotations.Entity ?? annotations.MappedSuperclass ?? annotations.Embeddable);
}

class ListenerReader {
  readonly #context: Context;
  readonly #project: ReadonlyMap<ClassId, ClassDeclaration>;
  /** The classes that are named as listeners, and their bases that have callbacks. */
  readonly #listeners = new Set<ClassId>();
  /** A default listener is met from every entity. */
  readonly #uses = new Map<ListenerUse, ListenerUse | undefined>();

  constructor(context: Context, declarations: readonly ClassDeclaration[]) {
    this.#context = context;
    this.#project = new Map(declarations.map((declaration) => [declaration.id, declaration]));
  }

  withUses(declaration: ClassDeclaration): ClassDeclaration {
    let result = declaration;
    for (const kind of ["listeners", "defaultListeners"] as const) {
      const uses = declaration[kind]?.map((use) => {
        if (!this.#uses.has(use)) this.#uses.set(use, this.#complete(use));
        const complete = this.#uses.get(use);
        return complete && (kind === "defaultListeners" || this.#suits(complete, declaration)) ? complete : undefined;
      });
      if (!uses) continue;
      const sound = uses.filter((use) => use !== undefined);
      result = { ...result, [kind]: sound, ...(sound.length < uses.length && { unreadable: true }) };
    }
    return result;
  }

  /** Takes a class once every use has been seen. */
  withCallbacks(declaration: ClassDeclaration): ClassDeclaration {
    const { id, callbacks = [] } = declaration;
    const node = this.#context.nodeOf(id);
    const takesEntity = ({ method }: CallbackDeclaration): boolean =>
      node !== undefined && methodOf(this.#context, node, method)?.takes !== undefined;
    const listener = this.#listeners.has(id) || (!isMapped(declaration) && callbacks.some(takesEntity));
    if (!listener && !callbacks.length) return declaration;
    const own = this.#existing(declaration, callbacks);
    return {
      ...declaration,
      callbacks: own,
      ...(listener && { listener }),
      ...(!this.#callable(declaration, own, isMapped(declaration) ? 0 : 1) && { unreadable: true }),
    };
  }

  #complete(use: ListenerUse): ListenerUse | undefined {
    const context = this.#context;
    const node = context.nodeOf(use.id);
    const listener = this.#declarationOf(use.id);
    // A package that cannot be read is reported where the project first needs it.
    if (!node || !listener) return use;
    const layers = [listener, ...listener.ancestors.flatMap((id) => this.#declarationOf(id) ?? [])].reverse();
    const mark = listener.listener ? undefined : "Give it a callback that takes the entity in its package";
    const obstacle = obstacleToCreating(context, node, mark);
    for (const layer of layers) {
      const isOwn = layer === listener ? !isAmbient(context.K, node) : layer.callbacks && !isMapped(layer);
      if (isOwn) this.#listeners.add(layer.id);
    }
    if (obstacle) return this.#refuse(use.at, `The listener ${use.name} ${obstacle}`);

    const written = this.#existing(listener, use.callbacks);
    const declared = layers
      .flatMap((layer) => layer.callbacks ?? [])
      .filter(({ event }) => !written.some((other) => other.event === event));
    // An override is called in the place of what it overrides.
    const callbacks = [
      ...new Map([...declared, ...written].map((one) => [`${one.event} ${one.method}`, one])).values(),
    ];
    const sound = this.#callable(listener, callbacks, 1) && !layers.some((layer) => layer.unreadable);
    if (sound && callbacks.length + use.callbacks.length === 0) {
      const message = `The listener ${use.name} has no callback, so nothing is called. Give one of its methods @PrePersist or its like.`;
      context.report(diagnostic("without-effect", use.at, message));
    }
    return sound ? { ...use, callbacks } : undefined;
  }

  /** Whether a listener's methods take the class that names it. That of a base may well be for its subclasses only. */
  #suits({ id, name, at, callbacks }: ListenerUse, owner: ClassDeclaration): boolean {
    const context = this.#context;
    const checker = context.view.checker();
    const [listener, node] = [context.nodeOf(id), context.nodeOf(owner.id)];
    const entity = node && instanceType(context, node);
    if (!listener || !entity || listener.typeParameters || node.typeParameters) return true;
    for (const { method } of callbacks) {
      const { takes } = methodOf(context, listener, method) ?? {};
      if (!takes || takes.flags & context.view.TypeFlags.TypeVariable) continue;
      if (checker.isTypeAssignableTo(entity, takes)) continue;
      if ((owner.abstract || !owner.annotations.Entity) && checker.isTypeAssignableTo(takes, entity)) continue;
      const problem = `${name}.${method} takes ${typeText(context, takes)}, but would be given ${owner.name}.`;
      return this.#refuse(at, `${problem} Widen its parameter, or name another listener.`) ?? false;
    }
    return true;
  }

  /** A mapping file that is shared with Java may name methods that the port has no need of. */
  #existing(owner: ClassDeclaration, callbacks: readonly CallbackDeclaration[]): CallbackDeclaration[] {
    const node = this.#context.nodeOf(owner.id);
    return callbacks.filter(({ method, at }) => {
      if (at.file === owner.at.file || (node && methodOf(this.#context, node, method))) return true;
      const message = `${owner.name} has no method "${method}", so this callback is skipped. Add the method, or remove this element.`;
      this.#context.report(
        diagnostic("skipped-xml", at, message, { at: owner.at, message: `${owner.name} is declared here.` }),
      );
      return false;
    });
  }

  /** `given` is how many arguments the store calls them with. */
  #callable(owner: ClassDeclaration, callbacks: readonly CallbackDeclaration[], given: 0 | 1): boolean {
    const node = this.#context.nodeOf(owner.id);
    const unfit = callbacks.filter(({ method }) => node && (methodOf(this.#context, node, method)?.needs ?? 0) > given);
    for (const { method, at } of new Map(unfit.map((one) => [one.method, one])).values()) {
      const rule = given
        ? "A listener's callback is given the entity and nothing else. Remove its other parameters."
        : 'An entity\'s own callback is given no argument. Remove its parameters, and use "this".';
      this.#refuse(at, `${method} cannot be called. ${rule}`);
    }
    return unfit.length === 0;
  }

  #declarationOf(id: ClassId): ClassDeclaration | undefined {
    return this.#project.get(id) ?? this.#context.catalogue.declarationOf(id);
  }

  #refuse(at: Location, message: string): undefined {
    this.#context.report(diagnostic("invalid-callback", at, message));
    return undefined;
  }
}
