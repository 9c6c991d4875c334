//! `all` and `any`, for tests that may fail.

pub(crate) fn all<T, E>(items: impl IntoIterator<Item = T>, test: impl FnMut(T) -> Result<bool, E>) -> Result<bool, E> {
    items.into_iter().map(test).find(|outcome| !matches!(outcome, Ok(true))).unwrap_or(Ok(true))
}

pub(crate) fn any<T, E>(items: impl IntoIterator<Item = T>, test: impl FnMut(T) -> Result<bool, E>) -> Result<bool, E> {
    items.into_iter().map(test).find(|outcome| !matches!(outcome, Ok(false))).unwrap_or(Ok(false))
}
