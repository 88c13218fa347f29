pub(crate) mod export;
pub(crate) mod record;
pub(crate) mod reduce;
pub(crate) mod replay;
