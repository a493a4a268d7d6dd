export class Doc {
  id!: number;
  title!: string;
  body!: string;
}

export class DocSummary {
  id!: number;
  title!: string;
  digest!: string;
}

export class Folder {
  id!: number;
  docs!: Set<Doc>;
  up!: Folder;
  down!: Set<Folder>;
  clerks!: Set<Clerk>;
}

export class Clerk {
  id!: number;
  folders!: Set<Folder>;
}

export class Filing {
  id!: number;
  folder!: Folder;
  doc!: Doc;
  remark!: string;
}
