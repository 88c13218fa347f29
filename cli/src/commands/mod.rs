pub(crate) mod export;
pub(crate) mod proxy;
pub(crate) mod record;
pub(crate) mod reduce;
pub(crate) mod replay;
pub(crate) mod serve;
pub(crate) mod upload;
pub(crate) mod worker;
