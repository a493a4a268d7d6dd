import type ts from "typescript";
import type { CompilerView } from "../../compiler/view.js";
import { is } from "./nodes.js";

export interface ImportBinding {
  readonly name: ts.Identifier;
  readonly typeOnly: boolean;
  /** Equal for bindings of one export, which is all that a folder, an extension and a specifier leave open. */
  readonly origin?: string;
}

const cache = new WeakMap<ts.SourceFile, ReadonlyMap<string, ImportBinding>>();

/** What a file imports, by local name. */
export function importsOf(view: CompilerView, file: ts.SourceFile): ReadonlyMap<string, ImportBinding> {
  const cached = cache.get(file);
  if (cached) return cached;

  const K = view.SyntaxKind;
  const bindings = new Map<string, ImportBinding>();
  const importer = file.fileName.replace(/[^/]*?((\.d)?\.\w+)$/, "$1");
  for (const statement of file.statements) {
    if (is(statement, K.ImportEqualsDeclaration)) {
      bindings.set(statement.name.text, { name: statement.name, typeOnly: statement.isTypeOnly });
    } else if (is(statement, K.ImportDeclaration) && statement.importClause) {
      const { importClause: clause, moduleSpecifier: specifier } = statement;
      // An attribute can change how the specifier resolves.
      const plain = is(specifier, K.StringLiteral) && statement.end - specifier.end <= 1;
      const bind = (name: ts.Identifier, exported: string, typeOnly = false): void => {
        const origin = plain ? `${importer}\n${specifier.text}\n${exported}` : undefined;
        bindings.set(name.text, { name, typeOnly: typeOnly || view.isTypeOnly(clause), origin });
      };
      if (clause.name) bind(clause.name, "default");
      if (is(clause.namedBindings, K.NamespaceImport)) bind(clause.namedBindings.name, "*");
      for (const element of is(clause.namedBindings, K.NamedImports) ? clause.namedBindings.elements : []) {
        bind(element.name, (element.propertyName ?? element.name).text, element.isTypeOnly);
      }
    }
  }
  cache.set(file, bindings);
  return bindings;
}
