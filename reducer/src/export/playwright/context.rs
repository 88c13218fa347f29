//! The browser that the test runs in: the recorded environment and starting storage.

use jstrace_trace::{Database, ObjectStore, OriginStorage, StoreRecord, Trace};
use serde_json::{Value, json};

use super::syntax::{list, number, object, string};

/// Does what `offerInertApi` in `recorder-js/src/api.ts` does for a replay.
pub(super) const STAND_IN_FOR_RECORDER: &str = "page.addInitScript(() => Object.assign(window, { 'jstrace:commands': {}, \
    jstrace: { report: (subject: unknown) => subject instanceof Error && reportError(subject) } }))";

/// The argument of `test.use`.
pub(super) fn options(trace: &Trace) -> String {
    let environment = &trace.environment;
    let viewport = format!("{{ width: {}, height: {} }}", environment.viewport.width, environment.viewport.height);
    let locale = environment.languages.first().unwrap_or(&environment.locale);
    let has_storage = !trace.storage.cookies.is_empty() || !trace.storage.origins.is_empty();
    object([
        ("viewport", Some(viewport)),
        ("deviceScaleFactor", (environment.pixel_ratio != 1.0).then(|| number(environment.pixel_ratio))),
        // A system's locale can have a suffix, such as `@posix`, that no browser option takes.
        ("locale", locale.split(['@', '.']).next().filter(|locale| *locale != "en-US").map(string)),
        ("timezoneId", Some(string(&environment.time_zone))),
        ("hasTouch", trace.has_touch().then(|| "true".into())),
        ("colorScheme", environment.prefers_dark.then(|| string("dark"))),
        ("storageState", has_storage.then(|| storage_state(trace).to_string())),
    ])
}

/// Playwright's storage state has no place for session storage.
pub(super) fn restore_session_storage(origin: &OriginStorage) -> Option<String> {
    let entries = list(origin.session.iter().map(|(name, value)| list([string(name), string(value)])));
    let script = "(entries) => sessionStorage.length > 0 || entries.forEach(([name, value]) => sessionStorage.setItem(name, value))";
    (!origin.session.is_empty()).then(|| format!("page.addInitScript({script}, {entries})"))
}

pub(super) fn has_records_that_json_cannot_hold(trace: &Trace) -> bool {
    let stores =
        trace.storage.origins.iter().flat_map(|origin| &origin.databases).flat_map(|database| &database.stores);
    stores.flat_map(|store| &store.records).any(|record| matches!(record, StoreRecord::Devalue(_)))
}

fn storage_state(trace: &Trace) -> Value {
    let cookies = trace.storage.cookies.iter().map(|cookie| {
        let mut state = json!(cookie);
        (state["expires"], state["sameSite"]) = (json!(-1), json!(cookie.same_site.as_deref().unwrap_or("Lax")));
        state
    });
    let origins = trace.storage.origins.iter().map(|origin| {
        let local: Vec<_> = origin.local.iter().map(|(name, value)| json!({ "name": name, "value": value })).collect();
        let databases = origin.databases.iter().map(|Database { name, version, stores }| {
            json!({ "name": name, "version": version, "stores": Vec::from_iter(stores.iter().map(store_state)) })
        });
        json!({ "origin": origin.origin, "localStorage": local, "indexedDB": Vec::from_iter(databases) })
    });
    json!({ "cookies": Vec::from_iter(cookies), "origins": Vec::from_iter(origins) })
}

fn store_state(store: &ObjectStore) -> Value {
    let records = store.records.iter().filter_map(|record| {
        let StoreRecord::Json(text) = record else { return None };
        let (key, value): (Value, Value) = serde_json::from_str(text).ok()?;
        Some(if store.key_path.is_some() { json!({ "value": value }) } else { json!({ "key": key, "value": value }) })
    });
    let indexes: Vec<_> = store.indexes.iter().map(|index| with_key_path_renamed(json!(index))).collect();
    let (name, records) = (&store.name, Vec::from_iter(records));
    with_key_path_renamed(
        json!({ "name": name, "autoIncrement": store.auto_increment, "keyPath": store.key_path, "records": records, "indexes": indexes }),
    )
}

fn with_key_path_renamed(mut holder: Value) -> Value {
    if let Some(fields) = holder.as_object_mut()
        && let Some(path) = fields.remove("keyPath").filter(|path| !path.is_null())
    {
        fields.insert(if path.is_array() { "keyPathArray" } else { "keyPath" }.into(), path);
    }
    holder
}
