//! The files of an app, as text with places. Whoever calls the analyzer does the I/O.

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use jstrace_sources::{Sources, WantedMap, wanted_maps};
use jstrace_trace::{Answer, Exchange, RequestKind, Response, SourcePlace, Trace};
use url::Url;

/// A browser looks no further for a page's encoding.
const DECLARATION_BYTES: usize = 1024;

pub trait Files: Sync {
    fn get(&self, url: &Url) -> Result<File, Unavailable>;

    /// The address and the bytes of a script's source map.
    fn source_map(&self, wanted: &WantedMap) -> Option<(String, Vec<u8>)>;

    /// As a message calls it.
    fn name(&self, url: &Url) -> String {
        url.to_string()
    }

    /// Where the file of a place is, for the person who asks.
    fn path_of(&self, file: &str) -> String {
        file.into()
    }
}

#[derive(Clone)]
pub struct File {
    /// After any redirects.
    pub url: Url,
    /// Pairs of a lower-case name and a value.
    pub headers: Vec<(String, String)>,
    pub bytes: Vec<u8>,
}

/// Each says why in a few words.
#[derive(Debug, Clone)]
pub enum Unavailable {
    /// A visitor would not get it either.
    Missing(String),
    OutOfReach(String),
}

pub(crate) struct SourceFile {
    pub(crate) url: Url,
    pub(crate) text: String,
    pub(crate) encoding: &'static Encoding,
    line_starts: Vec<u32>,
    /// For each character of several bytes: where it ends, and how many more bytes than UTF-16 units there are so far.
    surplus: Vec<(u32, u32)>,
    /// A trace of this file and its source map, which is what `Sources` reads.
    mapped: Option<Trace>,
}

impl SourceFile {
    pub(crate) fn script(file: File, of_page: &'static Encoding, files: &dyn Files) -> Self {
        let (text, encoding, _) = encoding_of(&file, None, of_page).decode(&file.bytes);
        let mut source = Self::of_text(file.url.clone(), text.into_owned(), encoding);
        let mut trace = Trace::default();
        let body = trace.bodies.insert(file.bytes);
        let answer = Answer::Response(Response {
            status: 200,
            status_text: String::new(),
            headers: file.headers,
            body,
            stream: None,
        });
        trace.exchanges.push(Exchange {
            kind: RequestKind::Script,
            url: file.url.into(),
            answer,
            ..Exchange::default()
        });
        // A script that wants no map holds its own.
        let wanted = wanted_maps(&trace.exchanges, &trace.bodies).pop();
        let map = wanted.as_ref().and_then(|wanted| files.source_map(wanted));
        if let Some((url, bytes)) = map {
            trace.add_source_map(source.url.to_string(), url, bytes);
        }
        source.mapped = (wanted.is_none() || !trace.source_maps.is_empty()).then_some(trace);
        source
    }

    /// Its lines end as the HTML parser has them, so that its scripts can be found in it.
    pub(crate) fn page(file: File) -> Self {
        let start = String::from_utf8_lossy(&file.bytes[..file.bytes.len().min(DECLARATION_BYTES)]).to_lowercase();
        let declared = start.split("<meta").skip(1).find_map(|tag| charset_in(tag.split('>').next()?));
        let (text, encoding, _) =
            encoding_of(&file, declared.map(Encoding::output_encoding), WINDOWS_1252).decode(&file.bytes);
        Self::of_text(file.url, text.replace("\r\n", "\n").replace('\r', "\n"), encoding)
    }

    pub(crate) fn of_text(url: Url, text: String, encoding: &'static Encoding) -> Self {
        let (mut line_starts, mut surplus, mut so_far) = (vec![0], Vec::new(), 0);
        for (offset, character) in text.char_indices().filter(|(_, it)| !it.is_ascii() || matches!(it, '\n' | '\r')) {
            let end = offset + character.len_utf8();
            if !character.is_ascii() {
                so_far += (character.len_utf8() - character.len_utf16()) as u32;
                surplus.push((end as u32, so_far));
            } else if !text[offset..].starts_with("\r\n") {
                line_starts.push(end as u32);
            }
        }
        Self { url, text, encoding, line_starts, surplus, mapped: None }
    }

    pub(crate) fn place(&self, offset: u32) -> SourcePlace {
        let units = |offset: u32| {
            let before = &self.surplus[..self.surplus.partition_point(|(end, _)| *end <= offset)];
            offset - before.last().map_or(0, |(_, surplus)| *surplus)
        };
        let line = self.line_starts.partition_point(|start| *start <= offset);
        let column = units(offset) - units(self.line_starts[line - 1]) + 1;
        SourcePlace { url: self.url.to_string(), line: line as u32, column }
    }

    pub(crate) fn line(&self, number: u32) -> Option<&str> {
        self.text[*self.line_starts.get(number.checked_sub(1)? as usize)? as usize..].split(['\n', '\r']).next()
    }

    /// Present where it has a source map.
    pub(crate) fn sources(&self) -> Option<Sources<'_>> {
        self.mapped.as_ref().map(Sources::of)
    }
}

/// A byte order mark overrules this. Other encodings hardly ever look like UTF-8.
fn encoding_of(file: &File, in_text: Option<&'static Encoding>, otherwise: &'static Encoding) -> &'static Encoding {
    let content_type = file.headers.iter().find(|(name, _)| name == "content-type");
    let declared = content_type.and_then(|(_, value)| charset_in(&value.to_lowercase())).or(in_text);
    declared.unwrap_or_else(|| if str::from_utf8(&file.bytes).is_ok() { UTF_8 } else { otherwise })
}

fn charset_in(text: &str) -> Option<&'static Encoding> {
    let value = text.split_once("charset")?.1.trim_start_matches([' ', '=', '"', '\'']);
    Encoding::for_label(value.split([' ', ';', '"', '\'', '/']).next()?.as_bytes())
}

/// A trace has the files that its visit was served.
impl Files for Trace {
    fn get(&self, url: &Url) -> Result<File, Unavailable> {
        const MOST_HOPS: usize = 10;
        let mut url = url.clone();
        for _ in 0..MOST_HOPS {
            url.set_fragment(None);
            let answers = self.exchanges.iter().filter(|exchange| exchange.url.split('#').next() == Some(url.as_str()));
            let response = answers
                .filter_map(|it| if let Answer::Response(response) = &it.answer { Some(response) } else { None })
                .next();
            let response = response.ok_or_else(|| Unavailable::OutOfReach("the visit did not load it".into()))?;
            match response.header("location").and_then(|location| url.join(location).ok()) {
                Some(next) if (300..400).contains(&response.status) => url = next,
                _ if response.status >= 400 => {
                    return Err(Unavailable::Missing(format!("the server answered {}", response.status)));
                }
                _ => {
                    return Ok(File {
                        url,
                        headers: response.headers.clone(),
                        bytes: self.bodies.bytes(&response.body).into(),
                    });
                }
            }
        }
        Err(Unavailable::Missing(format!("it redirects more than {MOST_HOPS} times")))
    }

    fn source_map(&self, wanted: &WantedMap) -> Option<(String, Vec<u8>)> {
        self.source_maps.get(&wanted.script).map(|map| (map.url.clone(), self.bodies.bytes(&map.body).into()))
    }
}
