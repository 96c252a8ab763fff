//! Reads a host's values strictly. Unlike a general MessagePack reader, it says where a fault lies.

use super::fault::Fault;
use super::token::Token;
use crate::error::Code;
use serde::de::value::{MapAccessDeserializer, StrDeserializer};
use serde::de::{self, DeserializeSeed, Error as _, Expected, Unexpected, Visitor};

pub struct Reader<'a> {
    pub rest: &'a [u8],
}

#[cold]
fn mismatch(found: Token, expected: &dyn Expected) -> Fault {
    Fault::invalid_type(found.unexpected(), expected)
}

// These are not generic, so that the module holds each of them once.
impl<'a> Reader<'a> {
    fn token(&mut self) -> Result<Token<'a>, Fault> {
        Token::take(&mut self.rest)
    }

    fn number(&mut self, expected: &dyn Expected) -> Result<f64, Fault> {
        match self.token()? {
            Token::Number(number) => Ok(number),
            other => Err(mismatch(other, expected)),
        }
    }

    fn whole_number(&mut self) -> Result<f64, Fault> {
        let number = self.number(&"a whole number")?;
        if number.fract() != 0.0 || number < 0.0 {
            return Err(Fault::invalid_value(Unexpected::Float(number), &"a whole number, 0 or more"));
        }
        Ok(number)
    }

    fn text(&mut self) -> Result<&'a str, Fault> {
        match self.token()? {
            Token::Text(text) => Ok(text),
            other => Err(mismatch(other, &"a string")),
        }
    }

    /// `null` is how JSON writes a value that was left out, or an infinite limit.
    fn skip_null(&mut self) -> Result<bool, Fault> {
        let mut rest = self.rest;
        let null = matches!(Token::take(&mut rest)?, Token::Null | Token::LeftOut);
        if null {
            self.rest = rest;
        }
        Ok(null)
    }

    fn items<'de, V: Visitor<'de>>(&mut self, length: u32, visitor: V) -> Result<V::Value, Fault> {
        let mut items = Items { reader: self, length, next: 0 };
        let value = visitor.visit_seq(&mut items)?;
        if items.next < length {
            return Err(Fault::invalid_length(length as usize, &"fewer"));
        }
        Ok(value)
    }

    fn fields(&mut self, left: u32) -> Fields<'_, 'a> {
        Fields { reader: self, left, name: "" }
    }
}

/// Sends further kinds of value to one of the methods below.
macro_rules! read_as {
    ($target:ident: $($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
            self.$target(visitor)
        }
    )*};
}

impl<'de> de::Deserializer<'de> for &mut Reader<'_> {
    type Error = Fault;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        match self.token()? {
            Token::Number(number) => visitor.visit_f64(number),
            Token::Array(length) => self.items(length, visitor),
            Token::Map(length) => visitor.visit_map(self.fields(length)),
            Token::Text(text) => visitor.visit_str(text),
            Token::Bool(flag) => visitor.visit_bool(flag),
            Token::Null => visitor.visit_unit(),
            other => Err(mismatch(other, &visitor)),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        if self.skip_null()? { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_u64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        let number = self.whole_number()?;
        visitor
            .visit_u64(number as u64)
            .map_err(|_: Fault| Fault::new(Code::TooLarge, format_args!("is {number:e}, past every limit")))
    }

    fn deserialize_i64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        match self.number(&"a whole number")? {
            number if number.fract() == 0.0 => visitor.visit_i64(number as i64),
            number => Err(Fault::invalid_value(Unexpected::Float(number), &"a whole number")),
        }
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        visitor.visit_f64(self.number(&"a number")?)
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        visitor.visit_str(self.text()?)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        match self.token()? {
            Token::Array(length) => self.items(length, visitor),
            other => Err(mismatch(other, &"an array")),
        }
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        match self.token()? {
            Token::Map(length) => visitor.visit_map(self.fields(length)),
            other => Err(mismatch(other, &"an object")),
        }
    }

    fn deserialize_struct<V: Visitor<'de>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value, Fault> {
        self.deserialize_map(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value, Fault> {
        visitor.visit_newtype_struct(self)
    }

    /// A variant's name, or for a variant with data an object with that one field.
    fn deserialize_enum<V: Visitor<'de>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value, Fault> {
        match self.token()? {
            Token::Text(name) => visitor.visit_enum(StrDeserializer::new(name)),
            Token::Map(1) => visitor.visit_enum(MapAccessDeserializer::new(self.fields(1))),
            other => Err(mismatch(other, &"a string")),
        }
    }

    read_as!(deserialize_u64: deserialize_u8 deserialize_u16 deserialize_u32);
    read_as!(deserialize_i64: deserialize_i8 deserialize_i16 deserialize_i32);
    read_as!(deserialize_str: deserialize_string);

    serde::forward_to_deserialize_any! {
        bool f32 char bytes byte_buf unit unit_struct tuple tuple_struct identifier ignored_any
    }
}

struct Items<'r, 'a> {
    reader: &'r mut Reader<'a>,
    length: u32,
    next: u32,
}

impl<'de> de::SeqAccess<'de> for Items<'_, '_> {
    type Error = Fault;

    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>, Fault> {
        let index = self.next;
        if index == self.length {
            return Ok(None);
        }
        self.next += 1;
        seed.deserialize(&mut *self.reader).map(Some).map_err(|fault| fault.in_item(index))
    }
}

struct Fields<'r, 'a> {
    reader: &'r mut Reader<'a>,
    left: u32,
    name: &'a str,
}

impl<'de> de::MapAccess<'de> for Fields<'_, '_> {
    type Error = Fault;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>, Fault> {
        if self.left == 0 {
            return Ok(None);
        }
        (self.left, self.name) = (self.left - 1, self.reader.text()?);
        seed.deserialize(StrDeserializer::new(self.name)).map(Some)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, Fault> {
        seed.deserialize(&mut *self.reader).map_err(|fault| fault.in_field(self.name))
    }
}
