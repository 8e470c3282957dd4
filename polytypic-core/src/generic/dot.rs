//! Drawing a term.

use alloc::{format, string::String, vec, vec::Vec};

use super::requires::{Printing, requires};
use crate::{
    base::FastMap,
    shape::{
        Walk,
        reflect::{Kind, Value},
    },
};

/// The value as a Graphviz graph: a box for each constructor, with its scalars and leaves inside. What is
/// shared behind `Rc` or `Arc` is drawn once, with an edge from each place that it is in.
///
#[doc = example!(Expr)]
/// let graph = polytypic::generic::to_dot(&neg(lit("a")));
/// assert!(graph.contains(r#"n1 [label="Lit\n\"a\""];"#));
/// assert!(graph.contains("n0 -> n1"));
/// ```
pub fn to_dot<T: Walk + 'static>(value: &T) -> String {
    requires::<Printing, T>();
    let mut graph = String::from("digraph {\n  ordering=out;\n  node [shape=box];\n");
    let (mut pending, mut count) = (vec![(0, target(Value::of(value)).0)], 1);
    let mut drawn = FastMap::default();
    while let Some((node, value)) = pending.pop() {
        let (mut lines, first) = (vec![title(value)], pending.len());
        let mut edges = String::new();
        for (name, (field, shared)) in named_fields(value) {
            if is_text(field) {
                let text = super::show::bare_number(value).unwrap_or_else(|| format!("{field:?}"));
                lines.push(if name.is_empty() { text } else { format!("{name}: {text}") });
            } else {
                let to = shared.map_or(count, |address| *drawn.entry((address, field.ty())).or_insert(count));
                edges += &format!("  n{node} -> n{to} [label=\"{}\"];\n", escape(&name));
                if to == count {
                    pending.push((count, field));
                    count += 1;
                }
            }
        }
        pending[first..].reverse();
        graph += &format!("  n{node} [label=\"{}\"];\n{edges}", escape(&lines.join("\n")));
    }
    graph + "}\n"
}

fn is_text(value: Value<'_>) -> bool {
    matches!(value.kind(), Kind::Scalar(_) | Kind::Leaf(_))
}

/// What is behind any pointers, and its address if one of them is shared.
type Pointee<'a> = (Value<'a>, Option<usize>);

fn target(mut value: Value<'_>) -> Pointee<'_> {
    let mut shared = value.shared_address();
    while let (Kind::Pointer(_), [target]) = (value.kind(), &value.fields()[..]) {
        (value, shared) = (*target, target.shared_address().or(shared));
    }
    (value, shared)
}

fn title(value: Value<'_>) -> String {
    match value.kind() {
        Kind::Data(data) => match data.description().constructors()[value.constructor()].name() {
            "" => "( )".into(),
            name => name.into(),
        },
        Kind::Collection(collection) => <[&str; 2]>::from(super::show::brackets(collection.style)).join(" "),
        _ => format!("{value:?}"),
    }
}

/// A map's values are named by their keys, if those are text.
fn named_fields(value: Value<'_>) -> Vec<(String, Pointee<'_>)> {
    let fields: Vec<_> = value.fields().into_iter().map(target).collect();
    match value.kind() {
        Kind::Data(data) => {
            let declared = data.description().constructors()[value.constructor()].fields();
            declared.iter().map(|field| field.name().unwrap_or_default().into()).zip(fields).collect()
        }
        Kind::Collection(collection) if collection.entry.len() == 2 => {
            let named = |entry: &[Pointee<'_>]| is_text(entry[0].0).then(|| format!("{:?}", entry[0].0));
            let entries = fields.chunks(2).flat_map(|entry| match named(entry) {
                Some(key) => vec![(key, entry[1])],
                None => vec![("key".into(), entry[0]), ("value".into(), entry[1])],
            });
            entries.collect()
        }
        _ => fields.into_iter().map(|field| (String::new(), field)).collect(),
    }
}

/// Graphviz reads entities such as `&lt;` in labels, as well as backslash escapes.
fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n").replace('&', "&amp;")
}
