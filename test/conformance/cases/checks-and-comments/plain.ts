export class Ticket {
  id!: number;
  price!: string;
  sale!: string;
  doors!: Date;
  former!: Ticket;
}
