export * from "./workspace/find-tsconfig.js";
