//! Writes results in the shapes that JSON would give them, with every number as a double.

use super::fault::Fault;
use super::token::{ARRAY, FALSE, FLOAT, MAP, NIL, TEXT, TRUE};
use serde::ser::{self, Serialize, Serializer};

type Written<T = ()> = Result<T, Fault>;

pub fn to_bytes(value: &impl Serialize) -> Written<Vec<u8>> {
    let mut writer = Writer(vec![]);
    value.serialize(&mut writer)?;
    Ok(writer.0)
}

struct Writer(Vec<u8>);

impl Writer {
    fn put(&mut self, marker: u8, bytes: &[u8]) -> Written {
        self.0.push(marker);
        self.0.extend_from_slice(bytes);
        Ok(())
    }

    fn open(&mut self, marker: u8) -> Written<Entries<'_>> {
        let count_at = self.0.len() + 1;
        self.put(marker, &0_u32.to_be_bytes())?;
        Ok(Entries { writer: self, count_at, count: 0 })
    }

    /// A variant with data is an object with that one field.
    fn variant(&mut self, name: &str) -> Written<&mut Self> {
        self.put(MAP, &1_u32.to_be_bytes())?;
        self.serialize_str(name)?;
        Ok(self)
    }
}

/// An array or a map, whose count is filled in at its end.
struct Entries<'a> {
    writer: &'a mut Writer,
    count_at: usize,
    count: u32,
}

impl Entries<'_> {
    fn add<T: Serialize + ?Sized>(&mut self, value: &T) -> Written {
        self.count += 1;
        value.serialize(&mut *self.writer)
    }

    fn close(self) -> Written {
        self.writer.0[self.count_at..][..size_of::<u32>()].copy_from_slice(&self.count.to_be_bytes());
        Ok(())
    }
}

macro_rules! as_doubles {
    ($($method:ident $type:ty),*) => {$(
        fn $method(self, value: $type) -> Written {
            self.serialize_f64(value as f64)
        }
    )*};
}

impl<'a> Serializer for &'a mut Writer {
    type Ok = ();
    type Error = Fault;
    type SerializeSeq = Entries<'a>;
    type SerializeTuple = Entries<'a>;
    type SerializeTupleStruct = Entries<'a>;
    type SerializeTupleVariant = Entries<'a>;
    type SerializeMap = Entries<'a>;
    type SerializeStruct = Entries<'a>;
    type SerializeStructVariant = Entries<'a>;

    as_doubles!(serialize_i8 i8, serialize_i16 i16, serialize_i32 i32, serialize_i64 i64, serialize_f32 f32);
    as_doubles!(serialize_u8 u8, serialize_u16 u16, serialize_u32 u32, serialize_u64 u64);

    fn serialize_f64(self, value: f64) -> Written {
        self.put(FLOAT, &value.to_be_bytes())
    }

    fn serialize_bool(self, value: bool) -> Written {
        self.put(if value { TRUE } else { FALSE }, &[])
    }

    fn serialize_str(self, text: &str) -> Written {
        self.put(TEXT, &(text.len() as u32).to_be_bytes())?;
        self.0.extend_from_slice(text.as_bytes());
        Ok(())
    }

    fn serialize_char(self, value: char) -> Written {
        self.collect_str(&value)
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Written {
        self.collect_seq(bytes)
    }

    fn serialize_none(self) -> Written {
        self.put(NIL, &[])
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Written {
        value.serialize(self)
    }

    fn serialize_unit(self) -> Written {
        self.serialize_none()
    }

    fn serialize_unit_struct(self, _: &str) -> Written {
        self.serialize_none()
    }

    fn serialize_unit_variant(self, _: &str, _: u32, name: &str) -> Written {
        self.serialize_str(name)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &str, value: &T) -> Written {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        _: u32,
        name: &str,
        value: &T,
    ) -> Written {
        value.serialize(self.variant(name)?)
    }

    fn serialize_seq(self, _: Option<usize>) -> Written<Entries<'a>> {
        self.open(ARRAY)
    }

    fn serialize_tuple(self, _: usize) -> Written<Entries<'a>> {
        self.open(ARRAY)
    }

    fn serialize_tuple_struct(self, _: &str, _: usize) -> Written<Entries<'a>> {
        self.open(ARRAY)
    }

    fn serialize_tuple_variant(self, _: &str, _: u32, name: &str, _: usize) -> Written<Entries<'a>> {
        self.variant(name)?.open(ARRAY)
    }

    fn serialize_map(self, _: Option<usize>) -> Written<Entries<'a>> {
        self.open(MAP)
    }

    fn serialize_struct(self, _: &str, _: usize) -> Written<Entries<'a>> {
        self.open(MAP)
    }

    fn serialize_struct_variant(self, _: &str, _: u32, name: &str, _: usize) -> Written<Entries<'a>> {
        self.variant(name)?.open(MAP)
    }
}

/// serde has a trait for each kind of container. They differ in whether an entry has a name.
macro_rules! entries {
    ($trait:ident, $method:ident $(, $name:ident)?) => {
        impl ser::$trait for Entries<'_> {
            type Ok = ();
            type Error = Fault;

            fn $method<T: Serialize + ?Sized>(&mut self, $($name: &'static str,)? value: &T) -> Written {
                $(self.writer.serialize_str($name)?;)?
                self.add(value)
            }

            fn end(self) -> Written {
                self.close()
            }
        }
    };
}

entries!(SerializeSeq, serialize_element);
entries!(SerializeTuple, serialize_element);
entries!(SerializeTupleStruct, serialize_field);
entries!(SerializeTupleVariant, serialize_field);
entries!(SerializeStruct, serialize_field, name);
entries!(SerializeStructVariant, serialize_field, name);

impl ser::SerializeMap for Entries<'_> {
    type Ok = ();
    type Error = Fault;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Written {
        key.serialize(&mut *self.writer)
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Written {
        self.add(value)
    }

    fn end(self) -> Written {
        self.close()
    }
}
