import type { RecordType } from "../language/types.js";
import type { Entity, Variable } from "./entities.js";

/** The tags of structs and unions share the table, under names such as `struct packet`. */
export class Scope {
  private readonly entities = new Map<string, Entity>();

  constructor(readonly parent?: Scope) {}

  declare(name: string, entity: Entity): void {
    this.entities.set(name, entity);
  }

  get variables(): Variable[] {
    return [...this.entities.values()].filter((entity) => entity.kind === "variable");
  }

  /** The structs and unions, by their tags and their typedefs. */
  get records(): Map<string, RecordType> {
    const records = new Map<string, RecordType>();
    for (const [name, entity] of this.entities)
      if (entity.kind === "type" && entity.type.kind === "record") records.set(name, entity.type);
    return records;
  }

  own(name: string): Entity | undefined {
    return this.entities.get(name);
  }

  find(name: string): Entity | undefined {
    return this.entities.get(name) ?? this.parent?.find(name);
  }
}
