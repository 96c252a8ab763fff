//! Reads JavaScript values strictly.
//!
//! serde-wasm-bindgen skips unknown fields and says nothing of where an error lies. A misspelt option must
//! be refused by name, so input takes this path and only output takes that one.

use super::fault::Fault;
use crate::check::MAX_NUMBERS;
use crate::error::{Code, Error};
use js_sys::{Array, ArrayBuffer, BigInt64Array, BigUint64Array, DataView, Float64Array, Reflect};
use serde::de::{self, DeserializeOwned, DeserializeSeed, Error as _, IntoDeserializer, Unexpected, Visitor};
use std::cell::Cell;
use wasm_bindgen::prelude::*;

/// No format nests this deep, so a deeper value refers to itself.
const MAX_DEPTH: usize = 16;

// A getter or a proxy may throw. Each of these catches, so that nothing unwinds through Rust.
#[wasm_bindgen]
extern "C" {
    type Row;
    #[wasm_bindgen(method, catch, getter)]
    fn length(this: &Row) -> Result<u32, JsValue>;
    #[wasm_bindgen(method, catch, indexing_getter)]
    fn item(this: &Row, index: u32) -> Result<JsValue, JsValue>;
    /// With `Number.isFinite`, this checks a whole row in one call.
    #[wasm_bindgen(method, catch)]
    fn every(this: &Row, test: &JsValue) -> Result<bool, JsValue>;
    #[wasm_bindgen(thread_local_v2, js_namespace = Number, js_name = isFinite)]
    static IS_FINITE: JsValue;
    #[wasm_bindgen(catch, js_namespace = Object)]
    fn keys(object: &JsValue) -> Result<Vec<JsValue>, JsValue>;

    #[wasm_bindgen(js_name = Float64Array, extends = Float64Array)]
    type Doubles;
    #[wasm_bindgen(constructor, catch, js_class = "Float64Array")]
    fn new(row: &Row) -> Result<Doubles, JsValue>;
}

fn threw(_: JsValue) -> Fault {
    Fault::new(Code::InvalidType, format_args!("throws when it is read; expected plain data"))
}

/// An argument whose fields go by their own names in messages, like options.
pub fn read<T: DeserializeOwned>(value: &JsValue, argument: &str) -> Result<T, Error> {
    parse(value).map_err(|fault| fault.of(argument, false))
}

/// An argument whose fields are named after it.
pub fn read_qualified<T: DeserializeOwned>(value: &JsValue, argument: &str) -> Result<T, Error> {
    parse(value).map_err(|fault| fault.of(argument, true))
}

fn parse<T: DeserializeOwned>(value: &JsValue) -> Result<T, Fault> {
    T::deserialize(Reader { value, depth: 0, budget: &Cell::new(MAX_NUMBERS) })
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    value: &'a JsValue,
    depth: usize,
    /// Entries left to read, counted before any room is made for them.
    budget: &'a Cell<usize>,
}

enum Kind {
    Number(f64),
    Array,
    TypedArray,
    Object,
    Text(String),
    Bool(bool),
    Other(&'static str),
}

impl Reader<'_> {
    fn kind(self) -> Kind {
        let value = self.value;
        if let Some(number) = value.as_f64() {
            Kind::Number(number)
        } else if Array::is_array(value) {
            Kind::Array
        } else if ArrayBuffer::is_view(value) {
            let foreign = value.is_instance_of::<DataView>()
                || value.is_instance_of::<BigInt64Array>()
                || value.is_instance_of::<BigUint64Array>();
            if foreign { Kind::Other("a view that holds no plain numbers") } else { Kind::TypedArray }
        } else if value.is_object() {
            Kind::Object
        } else if let Some(text) = value.as_string() {
            Kind::Text(text)
        } else if let Some(flag) = value.as_bool() {
            Kind::Bool(flag)
        } else if value.is_null() {
            Kind::Other("null")
        } else if value.is_undefined() {
            Kind::Other("undefined")
        } else {
            Kind::Other(if value.is_function() { "a function" } else { "a bigint or a symbol" })
        }
    }

    fn mismatch(self, expected: &dyn de::Expected) -> Fault {
        let kind = self.kind();
        let found = match &kind {
            Kind::Number(number) => Unexpected::Float(*number),
            Kind::Array | Kind::TypedArray => Unexpected::Seq,
            Kind::Object => Unexpected::Map,
            Kind::Text(text) => Unexpected::Str(text),
            Kind::Bool(flag) => Unexpected::Bool(*flag),
            Kind::Other(kind) => Unexpected::Other(kind),
        };
        Fault::invalid_type(found, expected)
    }

    fn spend(self, entries: u32) -> Result<(), Fault> {
        if self.depth == MAX_DEPTH {
            return Err(Fault::new(Code::TooLarge, format_args!("is nested too deeply, or holds itself")));
        }
        let too_large = || {
            Fault::new(
                Code::TooLarge,
                format_args!("brings the argument over the limit of {MAX_NUMBERS} entries"),
            )
        };
        self.budget.set(self.budget.get().checked_sub(entries as usize).ok_or_else(too_large)?);
        Ok(())
    }

    fn items<'de, V: Visitor<'de>>(self, typed: bool, visitor: V) -> Result<V::Value, Fault> {
        let row: &Row = self.value.unchecked_ref();
        let length = row.length().map_err(threw)?;
        self.spend(length)?;
        // One copy beats a call per entry. A hole comes out as NaN, which is refused in its turn.
        let whole = typed || (length > 8 && IS_FINITE.with(|test| row.every(test)).map_err(threw)?);
        let numbers = if whole && length > 0 { Doubles::new(row).map_err(threw)?.to_vec() } else { vec![] };
        visitor.visit_seq(Items { parent: self, numbers, length, next: 0 })
    }

    fn fields<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        let keys = keys(self.value).map_err(threw)?;
        self.spend(keys.len() as u32)?;
        visitor.visit_map(Fields {
            parent: self,
            keys: keys.into_iter(),
            current: (String::new(), JsValue::UNDEFINED),
        })
    }
}

impl<'de> de::Deserializer<'de> for Reader<'_> {
    type Error = Fault;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        match self.kind() {
            Kind::Number(number) => visitor.visit_f64(number),
            Kind::Array => self.items(false, visitor),
            Kind::TypedArray => self.items(true, visitor),
            Kind::Object => self.fields(visitor),
            Kind::Text(text) => visitor.visit_string(text),
            Kind::Bool(flag) => visitor.visit_bool(flag),
            Kind::Other("null") => visitor.visit_unit(),
            Kind::Other(_) => Err(self.mismatch(&visitor)),
        }
    }

    /// `null` is how JSON writes a value that was left out, or an infinite limit.
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        if self.value.is_null_or_undefined() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_u64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        match self.value.as_f64() {
            Some(number) if number.fract() != 0.0 || number < 0.0 => {
                Err(Fault::invalid_value(Unexpected::Float(number), &"a whole number, 0 or more"))
            }
            Some(number) => visitor.visit_u64(number as u64).map_err(|_: Fault| {
                Fault::new(Code::TooLarge, format_args!("is {number:e}, past every limit"))
            }),
            None => Err(self.mismatch(&visitor)),
        }
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        visitor.visit_f64(self.value.as_f64().ok_or_else(|| self.mismatch(&"a number"))?)
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        visitor.visit_string(self.value.as_string().ok_or_else(|| self.mismatch(&"a string"))?)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        if let Kind::Object = self.kind() { self.fields(visitor) } else { Err(self.mismatch(&"an object")) }
    }

    fn deserialize_struct<V: Visitor<'de>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value, Fault> {
        self.deserialize_map(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value, Fault> {
        visitor
            .visit_enum(self.value.as_string().ok_or_else(|| self.mismatch(&"a string"))?.into_deserializer())
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 f32 char str bytes byte_buf unit unit_struct newtype_struct seq tuple
        tuple_struct identifier ignored_any
    }
}

struct Items<'a> {
    parent: Reader<'a>,
    /// The entries, where they were copied at once.
    numbers: Vec<f64>,
    length: u32,
    next: u32,
}

impl<'de> de::SeqAccess<'de> for Items<'_> {
    type Error = Fault;

    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>, Fault> {
        let index = self.next;
        if index == self.length {
            return Ok(None);
        }
        self.next += 1;
        let item = match self.numbers.get(index as usize) {
            Some(number) => seed.deserialize(number.into_deserializer()),
            None => {
                let value = &self.parent.value.unchecked_ref::<Row>().item(index).map_err(threw)?;
                seed.deserialize(Reader { value, depth: self.parent.depth + 1, ..self.parent })
            }
        };
        item.map(Some).map_err(|fault| fault.in_item(index))
    }
}

struct Fields<'a> {
    parent: Reader<'a>,
    keys: std::vec::IntoIter<JsValue>,
    current: (String, JsValue),
}

impl<'de> de::MapAccess<'de> for Fields<'_> {
    type Error = Fault;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>, Fault> {
        for key in self.keys.by_ref() {
            let name = key.as_string().unwrap_or_default();
            let value =
                Reflect::get(self.parent.value, &key).map_err(|thrown| threw(thrown).in_field(&name))?;
            if !value.is_undefined() {
                self.current = (name, value);
                return seed.deserialize(self.current.0.as_str().into_deserializer()).map(Some);
            }
        }
        Ok(None)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, Fault> {
        let (name, value) = &self.current;
        seed.deserialize(Reader { value, depth: self.parent.depth + 1, ..self.parent })
            .map_err(|fault| fault.in_field(name))
    }
}
