export * from "./workspace/read-project.js";
