import * as inlaid from "inlaid";
import { loadModel } from "../support/compile.mjs";

/** A model that is written without its imports, with them. */
export function sourceOf(source) {
  const used = Object.keys(inlaid).filter((name) => new RegExp(`@${name}\\b`).test(source));
  return `import { ${used.join(", ")} } from "inlaid";\n${source}`;
}

/** The exports of a model that is written without its imports. */
export function modelOf(source, pluginOptions) {
  return loadModel({ "model.ts": sourceOf(source) }, pluginOptions);
}

/** Compiles a model when a test first asks for it. */
export function lazyModel(source, pluginOptions) {
  let model;
  return () => (model ??= modelOf(source, pluginOptions));
}

export function entitiesOf(source) {
  return Object.values(modelOf(source)).filter(inlaid.isEntity);
}
