//! Lays out what ts-rs writes: one field to a line, and comments in JavaScript's spelling.

/// One exported type. `body` is its right-hand side.
pub fn declaration(name: &str, base: Option<&str>, docs: Option<&str>, body: &str) -> String {
    let docs = docs.map(|docs| comment(docs, "")).unwrap_or_default();
    let body = body.replace("Array<Array<number>>", "Rows");
    match fields(&body) {
        Some(fields) => {
            let base = base.map(|base| format!(" extends {base}")).unwrap_or_default();
            format!("\n{docs}export interface {name}{base} {{\n{fields}}}\n")
        }
        None => format!("\n{docs}export type {name} = {};\n", without_comments(&body)),
    }
}

/// `None` unless `body` is one object type.
fn fields(body: &str) -> Option<String> {
    let mut rest = body.strip_prefix('{')?.strip_suffix('}')?.trim();
    let mut lines = String::new();
    while !rest.is_empty() {
        if rest.starts_with("/**") {
            let (docs, after) = rest.split_once("*/")?;
            lines += &comment(docs, "  ");
            rest = after.trim();
        }
        let (field, after) = rest.split_at(field_length(rest)?);
        lines += &format!("  {};\n", without_comments(field));
        rest = after.trim_start_matches(',').trim();
    }
    Some(lines)
}

/// Up to the first comma outside brackets. `None` where the object closes first, as in a union of objects.
fn field_length(text: &str) -> Option<usize> {
    let mut depth = 0_usize;
    for (at, character) in text.char_indices() {
        match character {
            '{' | '<' | '(' | '[' => depth += 1,
            '}' | '>' | ')' | ']' => depth = depth.checked_sub(1)?,
            ',' if depth == 0 => return Some(at),
            _ => {}
        }
    }
    Some(text.len())
}

fn without_comments(text: &str) -> String {
    let code = text.split("/**").map(|part| part.split_once("*/").map_or(part, |(_, code)| code));
    code.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ").replace(", }", " }")
}

fn comment(docs: &str, indent: &str) -> String {
    let lines = docs.lines().map(|line| line.trim_start_matches([' ', '/', '*']).trim_end());
    let text = lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join(" ");
    format!("{indent}/** {} */\n", respell(&text))
}

/// Drops rustdoc's links, and writes names in backticks in camel case.
fn respell(text: &str) -> String {
    let pieces = text.replace("[`", "`").replace("`None`", "`null`");
    let pieces = pieces.split('`').enumerate().map(|(i, piece)| match piece.strip_prefix(']') {
        _ if i % 2 == 1 => camel_case(piece),
        Some(link) if link.starts_with('(') => link.split_once(')').map_or(link, |(_, rest)| rest).to_owned(),
        Some(rest) => rest.to_owned(),
        None => piece.to_owned(),
    });
    pieces.collect::<Vec<_>>().join("`")
}

fn camel_case(name: &str) -> String {
    let mut words = name.split('_');
    let first = words.next().unwrap_or_default().to_owned();
    words.fold(first, |name, word| {
        let mut letters = word.chars();
        name + &letters.next().map(|first| first.to_uppercase().to_string()).unwrap_or_default()
            + letters.as_str()
    })
}
