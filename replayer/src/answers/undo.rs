//! Takes a change out of a JSON answer: a three-way merge, backwards.

use serde_json::{Map, Value};

const ID_FIELDS: [&str; 6] = ["id", "_id", "uuid", "key", "sku", "slug"];

/// `answer` as it would be had `before` never turned into `after`.
pub(super) fn undo(answer: &Value, before: &Value, after: &Value) -> Value {
    match (answer, before, after) {
        _ if before == after => answer.clone(),
        _ if answer == after => before.clone(),
        (Value::Object(answer), Value::Object(before), Value::Object(after)) => {
            undo_fields(answer, before, after).into()
        }
        (Value::Array(answer), Value::Array(before), Value::Array(after)) => undo_items(answer, before, after).into(),
        // A count or a total, to which a later write has added too.
        _ => match (answer.as_i64(), before.as_i64(), after.as_i64()) {
            (Some(answer), Some(before), Some(after)) => answer.saturating_sub(after).saturating_add(before).into(),
            _ => answer.clone(),
        },
    }
}

fn undo_fields(
    answer: &Map<String, Value>,
    before: &Map<String, Value>,
    after: &Map<String, Value>,
) -> Map<String, Value> {
    let removed =
        before.iter().filter(|(name, _)| !after.contains_key(*name)).map(|(name, value)| (name.clone(), value.clone()));
    let remaining = answer.iter().filter_map(|(name, value)| match (before.get(name), after.get(name)) {
        (Some(before), Some(after)) => Some((name.clone(), undo(value, before, after))),
        (None, Some(_)) => None,
        (_, None) => Some((name.clone(), value.clone())),
    });
    removed.chain(remaining).collect()
}

fn undo_items(answer: &[Value], before: &[Value], after: &[Value]) -> Vec<Value> {
    let find = |items: &[Value], item: &Value| items.iter().position(|other| identity(other) == identity(item));
    let mut undone: Vec<_> = answer
        .iter()
        .filter_map(|item| match (find(before, item), find(after, item)) {
            (Some(old), Some(new)) => Some(undo(item, &before[old], &after[new])),
            (None, Some(_)) => None,
            (_, None) => Some(item.clone()),
        })
        .collect();
    for (position, removed) in before.iter().enumerate().filter(|(_, item)| find(after, item).is_none()) {
        undone.insert(position.min(undone.len()), removed.clone());
    }
    undone
}

fn identity(item: &Value) -> &Value {
    ID_FIELDS.iter().find_map(|name| item.get(name)).unwrap_or(item)
}
