//! What a reduction is asked to do, and how far it is.

use jstrace_reducer::{Level, Strategy};
use jstrace_trace::Symptom;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// A trace that kills its worker would otherwise go on to kill all the others. The claim after these only ends it.
pub(crate) const MOST_TRIES: i64 = 5;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    Queued,
    Running,
    Reduced,
    NotReproduced,
    Failed,
}

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Method {
    pub(crate) strategy: StrategyName,
    pub(crate) level: LevelName,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
#[schema(as = Strategy)]
pub(crate) enum StrategyName {
    #[default]
    Auto,
    Search,
    Slice,
}

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
#[schema(as = Level)]
pub(crate) enum LevelName {
    Handler,
    Js,
    CoarseDom,
    Dom,
    #[default]
    Weak,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Order {
    /// Absent for the trace's own.
    pub(crate) symptom: Option<Symptom>,
    pub(crate) method: Method,
}

/// Names one reduction. It is what the queue holds.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct ReductionId {
    pub(crate) trace: String,
    /// From 1.
    pub(crate) number: i64,
}

impl Status {
    pub(crate) const ALL: [Self; 5] = [Self::Queued, Self::Running, Self::Reduced, Self::NotReproduced, Self::Failed];

    pub fn has_ended(self) -> bool {
        !matches!(self, Self::Queued | Self::Running)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Queued => "queued",
            Self::Running => "running",
            Self::Reduced => "reduced",
            Self::NotReproduced => "not_reproduced",
            Self::Failed => "failed",
        }
    }
}

impl TryFrom<String> for Status {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        Self::ALL.into_iter().find(|status| status.name() == name).ok_or_else(|| format!("{name} is no status"))
    }
}

impl From<Method> for Strategy {
    fn from(method: Method) -> Self {
        let level = match method.level {
            LevelName::Handler => Level::Handler,
            LevelName::Js => Level::Js,
            LevelName::CoarseDom => Level::CoarseDom,
            LevelName::Dom => Level::Dom,
            LevelName::Weak => Level::Weak,
        };
        match method.strategy {
            StrategyName::Auto => Self::Auto(level),
            StrategyName::Search => Self::Search,
            StrategyName::Slice => Self::Slice(level),
        }
    }
}
