// Reads and restores what an origin has stored. Mirrors `trace/src/format/storage.rs`.
import { parse, stringify } from 'devalue';

export interface OriginStorage {
  origin: string;
  local: Record<string, string>;
  session: Record<string, string>;
  databases: Database[];
}

export interface Database {
  name: string;
  version: number;
  stores: Store[];
}

interface Store {
  name: string;
  keyPath: string | string[] | null;
  autoIncrement: boolean;
  indexes: { name: string; keyPath: string | string[]; unique: boolean; multiEntry: boolean }[];
  records: StoreRecord[];
}

type StoreRecord = { json: string } | { devalue: string };

export async function readStorage(warn: (warning: string) => void): Promise<OriginStorage> {
  const storage: OriginStorage = {
    origin: location.origin,
    local: { ...localStorage },
    session: { ...sessionStorage },
    databases: [],
  };
  for (const { name = '' } of await indexedDB.databases()) {
    storage.databases.push(await readDatabase(await settled(indexedDB.open(name)), warn));
  }
  return storage;
}

/** Begins all its reads at once, so that they come before any later write, and closes the database. */
export async function readDatabase(
  database: IDBDatabase,
  warn: (warning: string) => void,
  mostRecords?: number,
): Promise<Database> {
  const stores = Array.from(database.objectStoreNames, (store) =>
    readStore(database.transaction(store).objectStore(store), warn, mostRecords),
  );
  database.close();
  return { name: database.name, version: database.version, stores: await Promise.all(stores) };
}

export async function restoreStorage({ local, session, databases }: OriginStorage): Promise<void> {
  for (const [name, value] of Object.entries(local)) localStorage.setItem(name, value);
  for (const [name, value] of Object.entries(session)) sessionStorage.setItem(name, value);
  for (const { name, version, stores } of databases) {
    const opening = indexedDB.open(name, version);
    opening.addEventListener('upgradeneeded', () => stores.forEach((store) => restoreStore(opening.result, store)));
    (await settled(opening)).close();
  }
}

async function readStore(store: IDBObjectStore, warn: (warning: string) => void, most?: number): Promise<Store> {
  const indexes = Array.from(store.indexNames, (index) => {
    const { name, keyPath, unique, multiEntry } = store.index(index);
    return { name, keyPath, unique, multiEntry };
  });
  const [keys, values] = await Promise.all([settled(store.getAllKeys(null, most)), settled(store.getAll(null, most))]);
  if (keys.length === most) warn(`Only the first ${most} records of the IndexedDB store "${store.name}" are kept.`);
  const records = keys.flatMap((key, index) => {
    try {
      return [encode([key, values[index]])];
    } catch {
      warn(`Records of the IndexedDB store "${store.name}" that hold a Blob or a CryptoKey are left out.`);
      return [];
    }
  });
  return { name: store.name, keyPath: store.keyPath, autoIncrement: store.autoIncrement, indexes, records };
}

function restoreStore(database: IDBDatabase, { name, keyPath, autoIncrement, indexes, records }: Store): void {
  const store = database.createObjectStore(name, { keyPath, autoIncrement });
  for (const index of indexes) store.createIndex(index.name, index.keyPath, index);
  for (const record of records) {
    const [key, value] = ('json' in record ? JSON.parse(record.json) : parse(record.devalue)) as [IDBValidKey, unknown];
    store.put(value, keyPath === null ? key : undefined);
  }
}

/** Plain JSON where that loses nothing, because people and exports can read it. */
function encode(entry: unknown): StoreRecord {
  const devalue = stringify(entry);
  try {
    const json = JSON.stringify(entry);
    return stringify(JSON.parse(json)) === devalue ? { json } : { devalue };
  } catch {
    return { devalue };
  }
}

function settled<Result>(request: IDBRequest<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    request.addEventListener('success', () => resolve(request.result));
    request.addEventListener('error', () => reject(request.error));
  });
}
