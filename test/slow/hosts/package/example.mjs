// Example 13.1 of the Apache OpenJPA guide, with an id in place of each "...", and a program that prints its tables.
export const EXAMPLE = {
  "src/magazine.ts": `import { Entity, Id, IdClass, Table } from "inlaid";
    export class MagazineId { isbn!: string; title!: string }
    @Entity @IdClass(MagazineId) @Table({ name: "MAG" })
    export class Magazine { @Id isbn!: string; @Id title!: string }`,
  "src/article.ts": `import { Entity, Id, Table } from "inlaid";
    @Entity @Table({ name: "ART" })
    export class Article { @Id id!: number }`,
  "src/pub/company.ts": `import { Entity, Id, Table } from "inlaid";
    import { Address } from "./address";
    @Entity @Table({ name: "COMP" })
    export class Company { @Id id!: number; address?: Address }`,
  "src/pub/author.ts": `import { Entity, Id, Table } from "inlaid";
    @Entity @Table({ name: "AUTH" })
    export class Author { @Id id!: number }`,
  "src/pub/address.ts": `import { Embeddable } from "inlaid";
    @Embeddable
    export class Address { city?: string }`,
  "src/subscribe/document.ts": `import { Id, MappedSuperclass } from "inlaid";
    @MappedSuperclass
    export abstract class Document { @Id id!: number }`,
  "src/subscribe/contract.ts": `import { Entity, Table } from "inlaid";
    import { Document } from "./document";
    @Entity @Table({ schema: "CNTRCT" })
    export class Contract extends Document {}`,
  "src/subscribe/subscription.ts": `import { Entity, Id, Table } from "inlaid";
    import { Contract } from "./contract";
    @Entity @Table({ name: "SUB", schema: "CNTRCT" })
    export class Subscription { @Id id!: number }
    export namespace Subscription {
      @Entity @Table({ name: "LINE_ITEM", schema: "CNTRCT" })
      export class LineItem extends Contract {}
    }`,
  "src/subscribe/kinds.ts": `import { Entity } from "inlaid";
    import { Subscription } from "./subscription";
    @Entity({ name: "Lifetime" })
    export class LifetimeSubscription extends Subscription {}
    @Entity({ name: "Trial" })
    export class TrialSubscription extends Subscription {}`,
  "src/main.ts": `import { isEntity, tableOf } from "inlaid";
    import { Article } from "./article";
    import { Magazine } from "./magazine";
    import { Address } from "./pub/address";
    import { Author } from "./pub/author";
    import { Company } from "./pub/company";
    import { Contract } from "./subscribe/contract";
    import { Document } from "./subscribe/document";
    import { LifetimeSubscription, TrialSubscription } from "./subscribe/kinds";
    import { Subscription } from "./subscribe/subscription";
    declare const console: { log(text: string): void };
    const subscriptions = [Subscription, LifetimeSubscription, TrialSubscription, Subscription.LineItem];
    for (const type of [Magazine, Article, Company, Author, Address, Document, Contract, ...subscriptions]) {
      const table = isEntity(type) ? tableOf(type) : { name: "none", schema: undefined };
      console.log(type.name + " " + [table.schema, table.name].filter(Boolean).join("."));
    }`,
};

export const TABLES = `Magazine MAG
Article ART
Company COMP
Author AUTH
Address none
Document none
Contract CNTRCT.Contract
Subscription CNTRCT.SUB
LifetimeSubscription CNTRCT.SUB
TrialSubscription CNTRCT.SUB
LineItem CNTRCT.LINE_ITEM
`;
