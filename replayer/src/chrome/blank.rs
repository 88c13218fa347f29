//! An empty page on an app's origin, from which that origin's storage can be read and written.

use std::time::Duration;

use serde::de::{DeserializeOwned, IgnoredAny};
use serde_json::json;

use super::events::Event;
use super::scripts::Evaluated;
use super::{BROWSER, Client, Connection, Message};
use crate::error::Result;

/// Needs a browser whose requests are paused.
pub(crate) fn evaluate_on_origin<T: DeserializeOwned>(
    connection: &mut Connection,
    session: &str,
    origin: &str,
    expression: String,
) -> Result<T> {
    let mut page = BlankPage { connection, is_loaded: false };
    page.call::<IgnoredAny>(session, "Page.enable", json!({}))?;
    page.call::<IgnoredAny>(session, "Page.navigate", json!({ "url": format!("{origin}/jstrace-storage") }))?;
    page.handle_until(Duration::from_secs(5), |page| page.is_loaded)?;
    page.call::<Evaluated>(session, "Runtime.evaluate", Evaluated::params(expression))?.into_value()
}

struct BlankPage<'a> {
    connection: &'a mut Connection,
    is_loaded: bool,
}

impl Client for BlankPage<'_> {
    fn connection(&mut self) -> &mut Connection {
        self.connection
    }

    fn handle(&mut self, message: Message) -> Result<()> {
        match message {
            Message::Event { event: Event::RequestPaused { request_id, .. }, .. } => {
                let headers = [json!({ "name": "content-type", "value": "text/html" })];
                let params =
                    json!({ "requestId": request_id, "responseCode": 200, "responseHeaders": headers, "body": "" });
                self.connection.send(BROWSER, "Fetch.fulfillRequest", params);
            }
            Message::Event { event: Event::LoadingStopped { .. }, .. } => self.is_loaded = true,
            _ => {}
        }
        Ok(())
    }
}
