//! Options with two forms, told apart by whether they are an object.

use serde::Deserialize;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{self, Deserializer, IntoDeserializer, MapAccess, SeqAccess, Visitor};
use std::fmt;
use std::marker::PhantomData;

/// Unlike an untagged enum, this keeps the error of the form that was meant.
pub enum Either<Plain, Object> {
    Plain(Plain),
    Object(Object),
}

impl<'de, Plain: Deserialize<'de>, Object: Deserialize<'de>> Deserialize<'de> for Either<Plain, Object> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Forms(PhantomData))
    }
}

struct Forms<Plain, Object>(PhantomData<(Plain, Object)>);

impl<'de, Plain: Deserialize<'de>, Object: Deserialize<'de>> Visitor<'de> for Forms<Plain, Object> {
    type Value = Either<Plain, Object>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a number, an array or an object")
    }

    fn visit_bool<E: de::Error>(self, value: bool) -> Result<Self::Value, E> {
        Plain::deserialize(value.into_deserializer()).map(Either::Plain)
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Self::Value, E> {
        Plain::deserialize(value.into_deserializer()).map(Either::Plain)
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<Self::Value, E> {
        self.visit_f64(value as f64)
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<Self::Value, E> {
        self.visit_f64(value as f64)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<Self::Value, A::Error> {
        Plain::deserialize(SeqAccessDeserializer::new(items)).map(Either::Plain)
    }

    fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<Self::Value, A::Error> {
        Object::deserialize(MapAccessDeserializer::new(fields)).map(Either::Object)
    }
}
