use std::sync::{Arc, Mutex};

use axum::Router;
use axum::extract::Request;
use axum::http::StatusCode;
use axum::http::header::{CONTENT_ENCODING, LOCATION, SET_COOKIE};
use axum::response::{IntoResponse, Response};

use super::*;
use crate::tests::gzip;

struct Server {
    url: Url,
    hits: Arc<Mutex<Vec<HeaderMap>>>,
}

/// `/to?ADDRESS` redirects there.
async fn serve() -> Server {
    fn answer(request: &Request) -> Response {
        match request.uri().path() {
            "/to" => {
                (StatusCode::FOUND, [(LOCATION, request.uri().query().unwrap()), (SET_COOKIE, "a=b")]).into_response()
            }
            "/loop" => (StatusCode::FOUND, [(LOCATION, "/loop")]).into_response(),
            "/bomb" => ([(CONTENT_ENCODING, "gzip")], gzip(&vec![0; MAX_RESOURCE_BYTES + 1])).into_response(),
            _ => ([(CONTENT_ENCODING, "gzip"), (SET_COOKIE, "a=b")], gzip(b"code")).into_response(),
        }
    }
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = Url::parse(&format!("http://{}", listener.local_addr().unwrap())).unwrap();
    let server = Server { url, hits: Arc::default() };
    let hits = server.hits.clone();
    let router = Router::new().fallback(async move |request: Request| {
        hits.lock().unwrap().push(request.headers().clone());
        answer(&request)
    });
    tokio::spawn(axum::serve(listener, router).into_future());
    server
}

impl Server {
    async fn fetch(&self, path: &str, listed: &[&Server]) -> Result<Resource, String> {
        fetch_resource(&self.url.join(path).unwrap(), &Vec::from_iter(listed.iter().map(|server| server.url.origin())))
            .await
    }

    fn hits(&self) -> usize {
        self.hits.lock().unwrap().len()
    }
}

#[tokio::test]
async fn redirects_among_listed_origins_are_followed_without_cookies() {
    let (app, other) = (serve().await, serve().await);
    let resource = app.fetch(&format!("/to?{}app.js", other.url), &[&app, &other]).await.unwrap();
    assert_eq!((resource.status, &resource.body[..]), (200, &b"code"[..]));
    assert_eq!(Vec::from_iter(resource.hops.iter().map(|hop| hop.location.clone())), [format!("{}app.js", other.url)]);
    assert!(!serde_json::to_string(&resource).unwrap().contains("cookie"));
    assert!(!other.hits.lock().unwrap()[0].contains_key("cookie"));
}

#[tokio::test]
async fn an_origin_that_is_not_listed_is_never_asked() {
    let (app, other) = (serve().await, serve().await);
    assert_eq!(other.fetch("/app.js", &[&app]).await.unwrap_err(), "its origin is not among the listed origins");
    let cause = app.fetch(&format!("/to?{}app.js", other.url), &[&app]).await.unwrap_err();
    assert!(cause.contains(&other.url.origin().ascii_serialization()), "{cause}");
    assert_eq!((app.hits(), other.hits()), (1, 0));
}

#[tokio::test]
async fn other_schemes_and_credentials_are_refused() {
    let app = serve().await;
    assert!(app.fetch(&format!("blob:{}id", app.url), &[&app]).await.unwrap_err().contains("not among"));
    let with_user = app.url.as_str().replace("://", "://ada:secret@");
    assert_eq!(app.fetch(&with_user, &[&app]).await.unwrap_err(), "its address holds credentials");
    assert_eq!(app.hits(), 0);
}

#[tokio::test]
async fn hops_and_bytes_are_limited() {
    let app = serve().await;
    assert_eq!(app.fetch("/loop", &[&app]).await.unwrap_err(), "it redirects more than 10 times");
    assert_eq!(app.fetch("/bomb", &[&app]).await.unwrap_err(), "it is larger than 32 MiB");
}
