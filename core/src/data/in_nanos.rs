//! For `#[serde(with)]`: stores a [`Time`] exactly, where its usual form is rounded seconds.

use serde::{Deserialize, Deserializer, Serializer};

use super::time::Time;

pub(crate) fn serialize<S: Serializer>(time: &Time, out: S) -> Result<S::Ok, S::Error> {
    out.serialize_i64(time.nanos())
}

pub(crate) fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Time, D::Error> {
    Time::from_nanos(i64::deserialize(from)?).map_err(serde::de::Error::custom)
}
