export * from "./diagnostics/print.js";
