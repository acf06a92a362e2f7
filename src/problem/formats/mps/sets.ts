/** The special ordered sets of an MPS file: in a section of their own, or between markers among the columns. */

import { damaged, type FlatModel, type FlatVariable, type OrderedSet } from "../flat-model.js";
import { numberOf } from "./cards.js";
import type { Columns } from "./columns.js";

const TYPE = /^S([12])$/i;

export class Sets {
  private marked?: OrderedSet;

  constructor(
    private readonly model: FlatModel,
    private readonly columns: Columns,
  ) {}

  /** `S2 [SOS] [name] [priority]` opens a set. `[set] column [weight]` is a member, which may have a colon before its weight. */
  read(words: string[]): void {
    const { model, columns } = this;
    const [, width] = TYPE.exec(words[0]) ?? [];
    const isMember =
      words.length > 1 &&
      (columns.has(words[0])
        ? Number.isFinite(Number(words[1]))
        : words[0] === model.sets.at(-1)?.name && columns.has(words[1]));
    if (width && !isMember)
      return void model.sets.push({ name: words[words[1] === "SOS" ? 2 : 1], width: Number(width), members: [] });
    const set = model.sets.at(-1);
    if (!set) throw damaged("Expected S1 or S2.");
    const fields = words.flatMap((word) => (columns.has(word) ? word : word.split(":").filter(Boolean)));
    const hasSet = fields.length === 3 || (fields.length === 2 && fields[0] === set.name && !columns.has(fields[0]));
    const [name, weight] = hasSet ? fields.slice(1) : fields;
    set.members.push({
      variable: columns.get(name),
      weight: weight === undefined ? set.members.length : numberOf(weight),
    });
  }

  /** With the words of a marker that opens a set, or with none at its end. */
  mark(words?: string[]): void {
    const width = words && words.length > 3 ? Number(TYPE.exec(words[0])?.[1] ?? 1) : 1;
    this.marked = words && { name: words.at(-3), width, members: [] };
    if (this.marked) this.model.sets.push(this.marked);
  }

  /** For each new column. */
  include(variable: FlatVariable): void {
    this.marked?.members.push({ variable, weight: this.marked.members.length });
  }
}
