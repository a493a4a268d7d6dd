// Takes the bindings that only mapping decorators needed out of a file's imports, which the compiler would keep.
import type * as ts from "typescript";
import type { Emitter, ImportBinding } from "./tree-emitter.js";

/** An import that has none of the `unused` names stays as it is, and one that is left with no value goes. */
export function dropImports(
  emitter: Emitter,
  statements: readonly ts.Statement[],
  unusedNames: readonly string[],
): ts.Statement[] {
  const { ts } = emitter;
  const unused = new Set(unusedNames);
  return statements.flatMap((statement): ts.Statement | [] => {
    if (ts.isImportEqualsDeclaration(statement) && unused.has(statement.name.text)) return [];
    return ts.isImportDeclaration(statement) ? (trimImport(emitter, statement, unused) ?? []) : statement;
  });
}

function trimImport(
  { ts, context: { factory }, isEmitted }: Emitter,
  statement: ts.ImportDeclaration,
  unused: ReadonlySet<string>,
): ts.ImportDeclaration | undefined {
  const clause = statement.importClause;
  if (!clause || clause.isTypeOnly) return statement;
  const { namedBindings } = clause;
  const named = namedBindings && ts.isNamedImports(namedBindings) ? namedBindings : undefined;
  const namespace = namedBindings && ts.isNamespaceImport(namedBindings) ? namedBindings : undefined;
  const isUnused = (binding: ImportBinding | undefined): boolean => !!binding?.name && unused.has(binding.name.text);
  if (![clause, namespace, ...(named?.elements ?? [])].some(isUnused)) return statement;

  // The compiler elides nothing from an import that a transformer has updated, so its types must go here too.
  const stays = (binding: ImportBinding): boolean => !isUnused(binding) && isEmitted(binding);
  const name = clause.name && stays(clause) ? clause.name : undefined;
  const elements = named?.elements.filter((element) => !element.isTypeOnly && stays(element)) ?? [];
  const braces = named && elements.length > 0 ? factory.updateNamedImports(named, elements) : undefined;
  const bindings = namespace && stays(namespace) ? namespace : braces;
  if (!name && !bindings) return undefined;

  // A new declaration would not do: CommonJS output names a module's variable after the original one.
  return factory.updateImportDeclaration(
    statement,
    statement.modifiers,
    factory.updateImportClause(clause, false, name, bindings),
    statement.moduleSpecifier,
    statement.attributes ?? statement.assertClause,
  );
}
