//! Projects: where an app's script tag may record, and where its bugs are tracked.

use axum::Json;
use axum::extract::Path;
use axum::http::StatusCode;
use serde::{Deserialize, Serialize};
use url::Url;
use utoipa::ToSchema;

use super::caller::{Admin, Member};
use super::problem::{Problem, Result};
use super::{App, Service};
use crate::secret::new_id;
use crate::store::{self, Project};
use crate::tracker::Tracker;

const LONGEST_NAME: usize = 100;
const MOST_ORIGINS: usize = 100;

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct ProjectRequest {
    name: String,
    /// Pages of these origins may send batches with the key, and the server fetches scripts, styles and images from them alone.
    #[serde(default)]
    origins: Vec<String>,
    tracker: Option<Tracker>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = Project)]
pub(super) struct ProjectView {
    id: String,
    name: String,
    /// For the script tag's `data-key`. It is public, and can only send batches.
    key: String,
    origins: Vec<String>,
    tracker: Option<Tracker>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Projects {
    projects: Vec<ProjectView>,
}

/// The projects. The one with the id `default` is always there.
#[utoipa::path(get, path = "/api/v1/projects", responses((status = OK, description = "The projects", body = Projects)))]
pub(super) async fn list_projects(service: App, _: Member) -> Result<Json<Projects>> {
    Ok(Json(Projects { projects: service.store.projects().await?.into_iter().map(ProjectView::from).collect() }))
}

/// Makes a project. For admins.
#[utoipa::path(post, path = "/api/v1/projects", request_body = ProjectRequest, responses((status = CREATED, description = "The project", body = ProjectView)))]
pub(super) async fn create_project(
    service: App,
    _: Admin,
    Json(request): Json<ProjectRequest>,
) -> Result<(StatusCode, Json<ProjectView>)> {
    let project = request.applied_to(Project::new(new_id(), String::new()))?;
    service.store.add_project(&project).await?;
    Ok((StatusCode::CREATED, Json(project.into())))
}

/// Replaces a project's name, origins and tracker. For admins.
#[utoipa::path(
    put, path = "/api/v1/projects/{id}", request_body = ProjectRequest, params(("id" = String, Path)),
    responses((status = OK, description = "The project", body = ProjectView))
)]
pub(super) async fn update_project(
    service: App,
    _: Admin,
    Path(id): Path<String>,
    Json(request): Json<ProjectRequest>,
) -> Result<Json<ProjectView>> {
    let project = request.applied_to(find(&service, &id).await?)?;
    service.store.update_project(&project).await?;
    Ok(Json(project.into()))
}

/// Gives a project a new public key, and revokes the old. For admins.
#[utoipa::path(
    post, path = "/api/v1/projects/{id}/key", params(("id" = String, Path)),
    responses((status = OK, description = "The project", body = ProjectView))
)]
pub(super) async fn replace_key(service: App, _: Admin, Path(id): Path<String>) -> Result<Json<ProjectView>> {
    service.store.replace_key(&id).await?;
    Ok(Json(find(&service, &id).await?.into()))
}

/// Deletes a project. Its traces go to `default`. For admins.
#[utoipa::path(
    delete, path = "/api/v1/projects/{id}", params(("id" = String, Path)), responses((status = NO_CONTENT, description = "It is gone"))
)]
pub(super) async fn delete_project(service: App, _: Admin, Path(id): Path<String>) -> Result<StatusCode> {
    if id == Project::DEFAULT {
        return Err(Problem::new(StatusCode::CONFLICT, "The default project cannot be deleted."));
    }
    service.store.delete_project(&find(&service, &id).await?.id).await?;
    Ok(StatusCode::NO_CONTENT)
}

pub(super) fn checked_name(name: &str) -> Result<String> {
    let name = name.trim();
    if name.is_empty() || name.chars().count() > LONGEST_NAME || name.contains(char::is_control) {
        return Err(Problem::invalid(format!("A name is one line, of 1 to {LONGEST_NAME} characters.")));
    }
    Ok(name.into())
}

async fn find(service: &Service, id: &str) -> Result<Project> {
    service.store.project(id).await?.ok_or_else(|| Problem::no_such("project"))
}

pub(super) fn checked_origin(origin: &str) -> Result<String> {
    let is_origin = |url: &Url| matches!(url.scheme(), "http" | "https") && url.path() == "/" && !origin.contains('*');
    let url = Url::parse(origin.trim()).ok().filter(is_origin).ok_or_else(|| {
        Problem::invalid(format!("{origin:?} is not an origin. Give a scheme and a host, with no path and no wildcard, such as https://shop.example."))
    })?;
    Ok(url.origin().ascii_serialization())
}

impl ProjectRequest {
    fn applied_to(self, project: Project) -> Result<Project> {
        if self.origins.len() > MOST_ORIGINS {
            return Err(Problem::invalid(format!("A project can list at most {MOST_ORIGINS} origins.")));
        }
        if let Some(Err(cause)) = self.tracker.as_ref().map(Tracker::form) {
            return Err(Problem::invalid(format!("The project was not saved: {cause}.")));
        }
        let origins = self.origins.iter().map(|origin| checked_origin(origin)).collect::<Result<_>>()?;
        Ok(Project {
            name: checked_name(&self.name)?,
            origins: store::Json(origins),
            tracker: store::Json(self.tracker),
            ..project
        })
    }
}

impl From<Project> for ProjectView {
    fn from(Project { id, name, public_key, origins, tracker }: Project) -> Self {
        Self { id, name, key: public_key, origins: origins.0, tracker: tracker.0 }
    }
}
