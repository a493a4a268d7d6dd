import type { ClassPlan, FilePlan } from "../../model/analysis.js";

/**
 * All of a plan that decides a file's JavaScript, which is all but what its .d.ts gains. That takes time to work out,
 * and holds on to the program.
 */
export function withoutDeclarations(plan: FilePlan): FilePlan {
  const classes = plan.classes.map((entry) => {
    const others = Object.keys(entry).filter((key) => key !== "libraryMember");
    const copy = Object.fromEntries(others.map((key) => [key, Reflect.get(entry, key)]));
    return { ...copy, libraryMember: "" } as ClassPlan;
  });
  return { ...plan, classes, libraryType: undefined };
}
