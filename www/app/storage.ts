// Format 1: in the IndexedDB database "geodpc", the store "work" has a value under each key [name, slot].

const version = 1;
const store = "work";

function finished<Value>(request: IDBRequest<Value>): Promise<Value> {
  return new Promise((resolve, reject): void => {
    request.onsuccess = (): void => resolve(request.result);
    request.onerror = (): void => reject(request.error);
  });
}

function openDatabase(): Promise<IDBDatabase> {
  const request = indexedDB.open("geodpc", version);
  request.onupgradeneeded = (): unknown => request.result.createObjectStore(store);
  return finished(request);
}

/** The slots that the browser keeps under one name. Each is written by itself, so a log is not written with every slider. */
export class SlotStorage {
  readonly #name: string;
  readonly #onError: (error: unknown) => void;
  readonly #waiting = new Map<string, unknown>();
  #database?: IDBDatabase;
  #writing = 0;

  constructor(name: string, onError: (error: unknown) => void) {
    [this.#name, this.#onError] = [name, onError];
    addEventListener("pagehide", (): void => this.#flush());
  }

  /** Gives nothing where the browser refuses, and then nothing is written either. */
  async read(): Promise<Record<string, unknown>> {
    try {
      const database = await openDatabase();
      database.onversionchange = (): void => database.close();
      const slots = database.transaction(store).objectStore(store);
      const [keys, values] = await Promise.all([
        finished(slots.getAllKeys(this.#range())),
        finished(slots.getAll(this.#range())),
      ]);
      this.#database = database;
      return Object.fromEntries(keys.map((key, i: number) => [(key as string[])[1], values[i]]));
    } catch (error: unknown) {
      this.#onError(error);
      return {};
    }
  }

  /** `undefined` empties the slot. During a drag, only the newest value waits for its turn. */
  write(slot: string, value: unknown): void {
    this.#waiting.set(slot, value);
    if (this.#writing === 0) queueMicrotask((): void => this.#flush());
  }

  clear(): void {
    this.#waiting.clear();
    this.#transact((slots): unknown => slots.delete(this.#range()));
  }

  /** Arrays sort after strings, so this holds every slot of the name. */
  #range(): IDBKeyRange {
    return IDBKeyRange.bound([this.#name], [this.#name, []]);
  }

  #flush(): void {
    const changes = [...this.#waiting];
    this.#waiting.clear();
    if (changes.length === 0) return;
    this.#transact((slots): void => {
      for (const [slot, value] of changes) {
        if (value === undefined) slots.delete([this.#name, slot]);
        else slots.put(value, [this.#name, slot]);
      }
    });
  }

  #transact(change: (slots: IDBObjectStore) => void): void {
    if (!this.#database) return;
    try {
      const transaction = this.#database.transaction(store, "readwrite");
      this.#writing++;
      transaction.oncomplete = transaction.onabort = (): void => {
        if (transaction.error) this.#onError(transaction.error);
        this.#writing--;
        this.#flush();
      };
      change(transaction.objectStore(store));
      // Without this, a page that is being left would take its last change with it.
      transaction.commit();
    } catch (error: unknown) {
      this.#onError(error);
    }
  }
}
