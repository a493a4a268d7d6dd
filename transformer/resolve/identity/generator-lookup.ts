// Which declared generator an id uses. Several may have one name, and the nearest then wins.
import type { GeneratorMapping } from "../../../runtime/mapping.js";
import type { Annotation } from "../../model/annotations.js";
import type { Location, Written } from "../../model/location.js";
import { didYouMean } from "../../model/suggest.js";
import { rootOf } from "../classes/hierarchy.js";
import type { Attribute, DeclaredGenerator } from "../model.js";
import { namesFor } from "../names.js";
import { labelOf, report } from "../report.js";
import { generatorFor, generatorsIn } from "./generators.js";

type Strategy = GeneratorMapping["strategy"];

/**
 * Nothing where the provider's default is to be used, and false after an error.
 * `asked` is missing for AUTO. `counted` is false where the id would come from no sequence or table by default.
 */
export function declaredGenerator(
  id: Attribute,
  { generator: name, at }: Annotation<"GeneratedValue">,
  asked: Strategy | undefined,
  counted: boolean,
): DeclaredGenerator | undefined | false {
  if (!name) return withoutName(id, at, asked, counted);
  const found = generatorNamed(id, name);
  if (found === undefined) return undeclared(id, name, asked, counted);
  if (!found || !asked || asked === found.strategy) return found;
  report(
    id,
    "unfit-generator",
    name.at,
    `"${name.value}" is a ${found.strategy} generator, but the strategy is ${asked}. Make the two agree, or leave the strategy out.`,
    { at: found.at, message: "The generator is declared here." },
  );
  return false;
}

/** The generators around an id: those on the member, then those on each class from the root entity up. */
function surrounding(id: Attribute): DeclaredGenerator[][] {
  const root = rootOf(id.entity);
  const onClasses = root.layers
    .toReversed()
    .map(({ annotations, conventions }) => generatorsIn(annotations, namesFor(conventions, root.scope.options), root));
  return [generatorsIn(id.annotations, id.names, root), ...onClasses];
}

function generatorNamed(id: Attribute, name: Written<string>): DeclaredGenerator | undefined | false {
  const root = rootOf(id.entity);
  const everywhere = root.scope.generators.get(name.value) ?? [];
  // A packaged entity goes on meaning what it did before the project declared anything.
  const packaged = root.declaration.compiled ? everywhere.filter(({ declaredIn }) => declaredIn?.compiled) : [];
  const nearby = surrounding(id).map((generators) => generators.filter((generator) => generator.name === name.value));
  const groups = root.names.provider.prefersNearest
    ? [...nearby, packaged, everywhere]
    : [packaged, everywhere, ...nearby];
  const [first, ...others] = groups.find((group) => group.length > 0) ?? [];
  const text = (generator: DeclaredGenerator): string => JSON.stringify(generatorFor(generator, root).mapping);
  const rival = first && others.find((other) => text(other) !== text(first));
  if (!rival) return first;
  report(
    id,
    "duplicate-generator",
    name.at,
    `Two generators are named "${name.value}" and differ, so it is not clear which one ${labelOf(id)} uses. Copy the one that counts its rows today onto this id, where it wins.`,
    { at: first.at, message: "One is here." },
    { at: rival.at, message: "The other one is here." },
  );
  return false;
}

/** Without `generator`: one on the id itself, then one with the entity's name or none, then the provider's name for its default. */
function withoutName(
  id: Attribute,
  at: Location,
  asked: Strategy | undefined,
  counted: boolean,
): DeclaredGenerator | undefined | false {
  const root = rootOf(id.entity);
  const { label, takesNearbyGenerator, implicit } = root.names.provider;
  const suits = (generator: DeclaredGenerator): boolean => !asked || generator.strategy === asked;
  const [onMember = [], ...onClasses] = surrounding(id).map((generators) => generators.filter(suits));
  const namesake = [...onMember, ...onClasses.flat()].find(({ name }) => name === root.name);
  const nearby = onMember[0] ?? (takesNearbyGenerator === "since-7" && !namesake ? onClasses.flat()[0] : undefined);
  if (nearby && takesNearbyGenerator === "yes") return nearby;
  if (namesake) return namesake;
  if (nearby) {
    const taken = takesNearbyGenerator === "since-7";
    const fact = taken
      ? `${label} 7 uses "${nearby.name}" for this id, as inlaid does, and ${label} 6 passes it over`
      : `${label} passes over "${nearby.name}", since this @GeneratedValue does not name it`;
    report(
      id,
      "implicit-generator",
      at,
      `${fact}. Add generator: "${nearby.name}" if the database counts with it, and else remove the generator.`,
      {
        at: nearby.at,
        message: "The generator is declared here.",
      },
    );
    if (taken) return nearby;
  }
  const fallback = counted && asked !== "IDENTITY" && asked !== "UUID" ? implicit[asked ?? "AUTO"]?.name : undefined;
  for (const value of fallback ? [root.name, fallback] : [root.name]) {
    const found = generatorNamed(id, { value, at });
    if (found === false || (found && suits(found))) return found;
  }
  return undefined;
}

function undeclared(
  id: Attribute,
  name: Written<string>,
  asked: Strategy | undefined,
  counted: boolean,
): DeclaredGenerator | undefined | false {
  const { scope, names } = rootOf(id.entity);
  const { label, inventsGenerators, ownGenerators, implicit } = names.provider;
  // A generator whose name could not be read may be the one that is meant.
  const unread = [...scope.classes.values()]
    .flatMap((declaration) => [declaration, ...declaration.members])
    .some(
      ({ unreadable, annotations }) =>
        unreadable && (annotations.SequenceGenerator ?? annotations.TableGenerator)?.some((other) => !other.name),
    );
  const hint = didYouMean(name.value, scope.generators.keys());
  if (asked === "IDENTITY" || asked === "UUID")
    return report(id, "without-effect", name.at, `The ${asked} strategy uses no generator. Remove this option.`);
  const strategy = asked ?? implicit.AUTO?.strategy;
  const isOwn = ownGenerators.includes(name.value);
  if (inventsGenerators && counted && strategy && !isOwn && !unread) {
    const message = `No generator is named "${name.value}", so it has all of ${label}'s defaults for a ${strategy} generator.${hint || " Declare it to say so."}`;
    report(id, "implicit-generator", name.at, message);
    return { name: name.value, at: name.at, names, strategy, written: { at: name.at, name } };
  }
  id.entity.broken = true;
  const fix = isOwn
    ? ` It is one of ${label}'s own: name the strategy that it comes to in this database.`
    : hint ||
      ' Declare one with @SequenceGenerator or @TableGenerator. If a Java service runs without, set the option "provider".';
  if (!unread) report(id, "unknown-generator", name.at, `No generator is named "${name.value}".${fix}`);
  return false;
}
