// What a project's build and configuration files say of its mapping. They are searched as text and never followed,
// since a setting has one spelling, whether it stands in properties, YAML, XML or Java.
import path from "node:path";
import { DIALECT_NAMES, type DialectName } from "../../schema/dialects/index.js";
import type { Naming, ProviderName } from "../../transformer/model/declarations.js";
import { type JavaHabits, NO_PROVIDER, PROVIDERS } from "../../transformer/model/providers.js";
import type { Draft, Gap, Origin } from "../draft.js";
import { readText } from "./files.js";

export interface Found<Value> {
  readonly value: Value;
  /** Absent for a flag or a default. */
  readonly origin?: Origin;
}

export interface Settings {
  readonly provider?: Found<ProviderName>;
  readonly habits: JavaHabits;
  readonly naming: Found<Naming>;
  readonly dialect?: DialectName;
  /** The zone in which the service keeps timestamps. */
  readonly timeZone?: Found<string>;
  /** Whether instants are kept in columns without a zone, whatever the provider would do. */
  readonly plainInstants: boolean;
  readonly counters: CounterSettings;
  readonly conventions: Draft["conventions"];
  readonly gaps: readonly Gap[];
}

/** Where Hibernate reads its counters otherwise than a recent one does by default, each with the line that says so. */
interface CounterSettings {
  /** JPA's generators are hi/lo, as they were before version 5. */
  readonly hiLo?: Origin;
  /** A generator's row holds the value that it gives next and not the one before, as it did before version 5.3. */
  readonly rowsHoldNext?: Origin;
  /** The optimizer of the generators that name none. */
  readonly preferred?: Found<string>;
}

export interface Chosen {
  readonly provider?: ProviderName | "none";
  readonly naming?: Naming;
  readonly dialect?: DialectName;
}

/** From the surest sign to the weakest. Spring's starter brings Hibernate unless another provider is named. */
const PROVIDER_SIGNS: readonly (readonly [ProviderName, RegExp])[] = [
  ["hibernate", /<provider>\s*org\.hibernate|new HibernateJpaVendorAdapter/],
  ["eclipselink", /<provider>\s*org\.eclipse|new EclipseLinkJpaVendorAdapter/],
  ["openjpa", /<provider>\s*org\.apache\.openjpa|new OpenJpaVendorAdapter/],
  ["eclipselink", /org\.eclipse\.persistence\.jpa\b|[>:"]eclipselink\b/],
  ["openjpa", /org\.apache\.openjpa\b|"openjpa\./],
  ["hibernate", /hibernate-(core|entitymanager|orm|jpa|reactive)\b|-data-jpa\b|jpa\.hibernate\b|"hibernate\./],
];

const DRIVER_SIGNS: Readonly<Partial<Record<DialectName, RegExp>>> = {
  postgres: /(jdbc:|org\.)postgresql/,
  mysql: /jdbc:(mysql|mariadb)|mysql-connector|mariadb-java/,
};

/** How many of `PROVIDER_SIGNS` set a provider up, and do not only mention it. */
const SURE_SIGNS = 3;

const PROVIDER_PACKAGES: readonly (readonly [ProviderName, string])[] = [
  ["hibernate", "org.hibernate.annotations."],
  ["eclipselink", "org.eclipse.persistence.annotations."],
  ["openjpa", "org.apache.openjpa."],
];

/** The provider that Spring Boot brings, and whose settings are read. */
const HIBERNATE: ProviderName = "hibernate";

/** The first two numbers of a version, in a dependency or in a build's property. */
const HIBERNATE_VERSION =
  /\bhibernate(?:-(?:core|entitymanager)(?::|<\/artifactId>\s*<version>|["'], *version: *["'])|[-._]?(?:core[-._]?)?version\s*[>=:]\s*["']?)(\d\.\d)/i;
const BOOT_VERSION =
  /(?:spring-boot-(?:starter-parent|dependencies|gradle-plugin)(?::|<\/artifactId>\s*<version>)|spring[-._]?boot[-._]?version\s*[>=:]\s*["']?|springframework\.boot["']\)? version ["'])(\d\.\d)/i;

const SNAKE_CASE = /(SnakeCaseImpl|(CamelCaseToUnderscores|SpringPhysical|Improved|SpringNaming)(Naming)?Strategy)$/;
const AS_WRITTEN = /(StandardImpl|(EJB3|Default)NamingStrategy)$/;
const USUAL_IMPLICIT = /(SpringImplicitNamingStrategy|JpaCompliantImpl|^jpa|^default)$/;

/** `files` are the Java that sets JPA up and the settings, of which the first to speak wins. `imports` are the entities'. */
export function readSettings(
  files: readonly string[],
  imports: readonly Required<Found<string>>[],
  chosen: Chosen,
): Settings {
  const texts = new SettingFiles(files);
  const gaps: Gap[] = [];
  const signs = PROVIDER_SIGNS.map(([value, sign]) => ({ value, origin: texts.find(sign)?.origin }));
  for (const [value, start] of PROVIDER_PACKAGES) {
    signs.push({ value, origin: imports.find((imported) => imported.value.startsWith(start))?.origin });
  }
  const found = chosen.provider ? { value: chosen.provider } : signs.find(({ origin }) => origin);
  const provider = found?.value === "none" ? undefined : (found as Found<ProviderName> | undefined);

  const rival =
    provider?.origin && signs.slice(0, SURE_SIGNS).find(({ value, origin }) => origin && value !== provider.value);
  if (rival?.origin) {
    const message = `The project sets up ${rival.value} too. If that is the one that runs, import with --provider ${rival.value}.`;
    gaps.push({ kind: "note", message, origin: rival.origin });
  }
  for (const origin of texts.entitiesInOtherLanguages()) {
    gaps.push({ kind: "mapping", message: "Only Java is read, so the mapping in this file is left out.", origin });
  }

  const implicit = texts.setting("implicit[-_]?(?:naming[-_]?)?strategy");
  if (implicit && !USUAL_IMPLICIT.test(implicit.value)) gaps.push(unknownStrategy(implicit));
  const dialects = DIALECT_NAMES.filter((name) => DRIVER_SIGNS[name] && texts.find(DRIVER_SIGNS[name]));
  const isJavax = imports.some(({ value }) => value.startsWith("javax.persistence."));
  // Whichever the provider, no row breaks the constraints of Bean Validation.
  const usual = provider ? PROVIDERS[provider.value].java : { ...NO_PROVIDER.java, validationShapesSchema: true };
  const habits = { ...usual, ...(isJavax && usual.javax) };
  return {
    provider,
    habits,
    naming: chosen.naming ? { value: chosen.naming } : namingOf(texts, provider?.value, gaps),
    dialect: chosen.dialect ?? (dialects.length === 1 ? dialects[0] : undefined),
    timeZone: texts.setting("jdbc\\.time_?zone"),
    plainInstants: /^NORMALIZE|^TIMESTAMP$/i.test(texts.setting("(?:default.storage|instant_jdbc_type)")?.value ?? ""),
    counters: provider?.value === HIBERNATE ? countersOf(texts, habits) : {},
    conventions: {
      schema: texts.setting("(?:hibernate\\.default_schema|openjpa\\.jdbc\\.Schema)")?.value,
      ...(texts.setting("globally.quoted.identifiers")?.value === "true" && { delimitedIdentifiers: true }),
    },
    gaps,
  };
}

function countersOf(texts: SettingFiles, habits: JavaHabits): CounterSettings {
  const isOld = habits.oldGenerators !== undefined;
  const version = texts.find(HIBERNATE_VERSION);
  const boot = texts.find(BOOT_VERSION);
  const before = (found: Found<string> | undefined, limit: number): Origin | undefined =>
    Number(found?.value) < limit ? found?.origin : undefined;
  const turnedOff = (key: string, otherwise: Origin | undefined): Origin | undefined => {
    const found = texts.setting(key);
    return !found ? otherwise : /^false$/i.test(found.value) ? found.origin : undefined;
  };
  const prefersLo = texts.setting("prefer_(?:lo|pooled_values_lo)");
  return {
    // Spring Boot 1 turns the new generators off, and 2.0 brings Hibernate 5.2.
    hiLo: isOld ? turnedOff("new.(?:id.)?generator.mappings", before(version, 5) ?? before(boot, 2)) : undefined,
    rowsHoldNext: turnedOff(
      "stored?_last_used",
      isOld ? (version ? before(version, 5.3) : before(boot, 2.1)) : undefined,
    ),
    preferred:
      texts.setting("(?:optimizer\\.pooled\\.preferred|preferred_pooled_optimizer)") ??
      (prefersLo?.value.toLowerCase() === "true" ? { ...prefersLo, value: "pooled-lo" } : undefined),
  };
}

function namingOf(texts: SettingFiles, provider: ProviderName | undefined, gaps: Gap[]): Found<Naming> {
  const named =
    texts.setting("(?:physical[-_]?(?:naming[-_]?)?strategy|(?:ejb\\.|hibernate\\.|(?<=\\s))naming[-_.]strategy)") ??
    texts.find(/\bnew (\w*(?:Physical|CamelCaseToUnderscores)NamingStrategy\w*)\(/);
  if (named && SNAKE_CASE.test(named.value)) return { ...named, value: "snake_case" };
  if (named && AS_WRITTEN.test(named.value)) return { ...named, value: "jpa" };
  if (named) gaps.push(unknownStrategy(named));
  // Spring Boot's strategy comes with the entity manager factory that it makes for Hibernate.
  const ownFactory = texts.find(/\b(?:new|extends) LocalContainerEntityManagerFactoryBean/);
  const boot = (provider ?? HIBERNATE) === HIBERNATE && texts.find(/spring-boot-starter-data-jpa/);
  return boot && !ownFactory
    ? { value: "snake_case", origin: boot.origin }
    : { value: "jpa", origin: ownFactory?.origin };
}

function unknownStrategy({ value, origin }: Required<Found<string>>): Gap {
  const message = `The naming strategy ${value} is not carried over. Run "inlaid verify" to find the names that it changes.`;
  return { kind: "mapping", message, origin, everywhere: true };
}

const COMMENTS = { xml: /<!--[\s\S]*?-->/g, code: /^[ \t]*(\/\/.*|\/\*[\s\S]*?\*\/)/gm, other: /^[ \t]*[#!].*/gm };

/** Files that are large, such as a database's change logs, hold no settings. */
const MAX_LENGTH = 500_000;

function originOf({ name, text }: { name: string; text: string }, { index }: RegExpExecArray): Origin {
  return { name, line: text.slice(0, index).split("\n").length };
}

class SettingFiles {
  readonly #files: { name: string; text: string }[];

  constructor(files: readonly string[]) {
    // What every profile shares comes before what one of them says.
    const isProfile = (file: string): number => Number(/^application-/.test(path.basename(file)));
    this.#files = files
      .toSorted((a, b) => isProfile(a) - isProfile(b))
      .flatMap((name) => {
        const text = readText(name);
        const comments =
          COMMENTS[name.endsWith(".xml") ? "xml" : /\.(java|gradle|kts?|groovy)$/.test(name) ? "code" : "other"];
        return text.length > MAX_LENGTH ? [] : { name, text: text.replace(comments, (one) => one.replace(/.+/g, "")) };
      });
  }

  entitiesInOtherLanguages(): Origin[] {
    return this.#files.flatMap((file) => {
      const match = /\.(kt|groovy)$/.test(file.name) && /@(Entity|MappedSuperclass|Embeddable)\b/.exec(file.text);
      return match ? originOf(file, match) : [];
    });
  }

  /** The first match, or its first group. */
  find(pattern: RegExp): Required<Found<string>> | undefined {
    for (const file of this.#files) {
      const match = pattern.exec(file.text);
      if (match) return { value: match[1] ?? match[0], origin: originOf(file, match) };
    }
    return undefined;
  }

  /** The value of a key that ends like this. A placeholder or a variable is no value. */
  setting(key: string): Required<Found<string>> | undefined {
    const separator = `(?:[ \\t]*[=:][ \\t]*["']?|["']?\\s*,\\s*(?:["']|(?:Boolean\\.)?(?=(?:true|false)\\b))|["']\\s*(?:value\\s*=\\s*["']|>\\s*))`;
    return this.find(new RegExp(`${key}${separator}(\\w[\\w.$/+-]*)`, "i"));
  }
}
