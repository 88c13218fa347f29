//! What the in-page recorder reports, before it is grouped into steps. Mirrors `recorder-js/src/events.ts`.

use serde::Deserialize;

use crate::{Button, ChosenOption, Dialog, Key, Millis, Modifier, Seed, TabId, Target, Viewport};

#[derive(Debug, Clone, Deserialize)]
pub struct Event {
    /// Milliseconds since 1970.
    pub at: Millis,
    /// A page does not know it.
    #[serde(skip)]
    pub tab: TabId,
    #[serde(flatten)]
    pub kind: EventKind,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum EventKind {
    Move {
        place: Place,
    },
    Down {
        place: Place,
        button: Button,
        modifiers: Vec<Modifier>,
        seed: Seed,
    },
    /// The browser counted the latest press as part of a double or triple click.
    Repeated,
    /// The pointer moved with a button down.
    Pull {
        point: [f64; 2],
    },
    /// The press became a native drag.
    DragStart,
    Up {
        point: [f64; 2],
        place: Option<Place>,
    },
    Wheel {
        place: Place,
        modifiers: Vec<Modifier>,
        by: [f64; 2],
        seed: Seed,
    },
    Scroll {
        target: Target,
        to: [f64; 2],
    },
    KeyDown {
        field: Field,
        key: Key,
        seed: Seed,
    },
    KeyUp {
        code: String,
    },
    Compose {
        field: Field,
        stages: Vec<String>,
        text: String,
        seed: Seed,
    },
    Paste {
        field: Field,
        text: String,
        html: String,
        seed: Seed,
    },
    Fill {
        field: Field,
        value: String,
        seed: Seed,
    },
    Select {
        target: Target,
        options: Vec<ChosenOption>,
        seed: Seed,
    },
    Upload {
        target: Option<Target>,
        files: Vec<FileContent>,
        seed: Seed,
    },
    /// The page itself began a navigation, so the arrival that follows is no step.
    Leaving,
    /// That navigation came to nothing.
    Staying,
    /// A new page, or another history entry of the same page.
    Arrival {
        url: String,
        reload: bool,
        delta: Option<i32>,
    },
    Resize {
        viewport: Viewport,
    },
    Dialog {
        dialog: Dialog,
    },
    #[serde(skip)]
    TabOpened {
        by_page: bool,
    },
    /// The size that a page of the tab began with.
    #[serde(skip)]
    TabSized {
        viewport: Viewport,
    },
    #[serde(skip)]
    TabClosed,
}

/// Where the pointer was.
#[derive(Debug, Clone, Deserialize)]
pub struct Place {
    pub target: Target,
    pub offset: Option<[f64; 2]>,
    /// In the viewport of the top page.
    pub point: [f64; 2],
}

/// What had the focus.
#[derive(Debug, Clone, Deserialize)]
pub struct Field {
    pub target: Target,
    pub placed: bool,
    pub masked: bool,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct FileContent {
    pub name: String,
    pub content_type: String,
    pub base64: String,
}
