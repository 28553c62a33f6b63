//! `area(h=1, w=10)`, which assigns to `h` and `w` and passes the values as they stand.
//!
//! An assignment is taken to be meant if it has parentheses of its own, or if it has spaces round
//! its `=`, its variable exists, and the callee is known to have no parameter of that name.

use super::values::{Expression, builtin_method};
use super::{File, LONGEST_QUOTE, warning};
use crate::lang::trout::grammar::Trout;
use crate::syntax::ast::{Function, Node, NodeId, THIS};
use crate::syntax::kit::{Parse, Parser, TokenKind};
use crate::syntax::{Diagnostic, Span};
use steelhead_runtime::Builtin;

/// The parameters of built-ins that take several, by the names that Python gives them.
const PARAMETERS: &[(&str, &[&str])] = &[
    ("assert", &["condition", "message"]),
    ("enumerate", &["iterable", "start"]),
    ("exit", &["code"]),
    ("find", &["sub", "start"]),
    ("get", &["key", "default"]),
    ("input", &["prompt"]),
    ("pow", &["base", "exp", "mod"]),
    ("range", &["start", "stop", "step"]),
    ("replace", &["old", "new"]),
    ("sort", &["key"]),
    ("split", &["sep"]),
    ("sum", &["iterable", "start"]),
];
/// What Python's built-ins take only by name.
const OPTIONS: &[&str] = &["default", "end", "file", "flush", "key", "reverse", "sep"];
/// How many methods or names are searched for a call, which keeps its cost constant.
const MOST_SEARCHED: usize = 64;

#[derive(Clone, Copy)]
pub struct Argument {
    span: Span,
    /// The variable, if the argument is written `name = value`.
    target: Option<NodeId>,
}

/// A call with such an argument.
pub struct Call {
    callee: NodeId,
    callee_span: Span,
    arguments: Vec<Argument>,
}

impl Parser<'_, Trout> {
    /// The arguments of a call, after its `(`.
    pub(in crate::lang::trout) fn arguments(
        &mut self,
        callee: NodeId,
        callee_span: Span,
    ) -> Parse<Vec<NodeId>> {
        let first = self.state.suspects.open_arguments.len();
        let parsed = self.list_until(")", |parser| {
            let (start, starts_with_name) =
                (parser.token.span, parser.token.kind == TokenKind::Name);
            let value = parser.expression()?;
            let target = match parser.ast[value] {
                Node::Assign { target, .. } if starts_with_name => Some(target),
                _ => None,
            };
            let target = target.filter(|&it| matches!(parser.ast[it], Node::Variable(_)));
            let span = start.to(parser.previous.span);
            parser.state.suspects.open_arguments.push(Argument { span, target });
            Ok(value)
        });
        let suspects = &mut self.state.suspects;
        if suspects.open_arguments[first..].iter().any(|argument| argument.target.is_some()) {
            let arguments = suspects.open_arguments.split_off(first);
            suspects.calls.push(Call { callee, callee_span, arguments });
        }
        suspects.open_arguments.truncate(first);
        parsed
    }
}

enum Callee<'f> {
    Script(&'f Function),
    Builtin(&'static Builtin),
    Unknown,
}

/// A call as its writer meant it.
struct Meant<'a> {
    callee: &'a str,
    is_method: bool,
    positional: Vec<&'a str>,
    /// Names with their values.
    named: Vec<(&'a str, &'a str)>,
}

pub fn judge(file: &File, call: &Call) -> Option<Diagnostic> {
    let expression = file.expression(call.callee);
    let is_method = matches!(expression.node(), Node::Property(..) | Node::Super(_));
    let callee = file.text(call.callee_span);
    let mut meant = Meant { callee, is_method, positional: Vec::new(), named: Vec::new() };
    for argument in &call.arguments {
        let text = file.text(argument.span);
        match argument.target.and_then(|it| file.expression(it).name().zip(text.split_once('='))) {
            Some((name, (_, value))) => meant.named.push((name, value.trim_start())),
            None => meant.positional.push(text),
        }
    }
    let callee = find_callee(file, expression, &meant);
    let target = call.arguments.iter().filter_map(|it| it.target).find(|&target| {
        let is_spaced = !file.text[file.ast.span(target).end as usize..].starts_with('=');
        let target = file.expression(target);
        let may_be_parameter = target.name().is_some_and(|name| callee.may_take(name));
        !is_spaced || target.variable().is_none() || may_be_parameter
    })?;
    let (span, name) = (file.ast.span(target), file.expression(target).name()?);
    let length = call.arguments.last()?.span.end - call.callee_span.start;
    let spelling = if length as usize > 2 * LONGEST_QUOTE { None } else { meant.spelling(&callee) };
    let hint = match (spelling, &callee) {
        (Some(spelling), _) => format!("arguments go by position: write `{spelling}`"),
        (None, Callee::Builtin(builtin)) if !callee.may_take(name) => {
            format!("`{}` takes no `{name}`; arguments go by position", builtin.name)
        }
        (None, Callee::Script(function)) if function.parameters.len() <= MOST_SEARCHED => {
            let parameters = parameters(function).join(", ");
            format!("leave out the names, and pass the values in the order `({parameters})`")
        }
        (None, _) => "leave out the names, and pass the values in the parameters' order".to_owned(),
    };
    Some(warning(span, format!("this assigns to `{name}`, and does not name an argument"), hint))
}

fn parameters(function: &Function) -> Vec<&str> {
    function.parameters.iter().map(|name| &**name).filter(|name| *name != THIS).collect()
}

fn parameters_of_builtin(builtin: &Builtin) -> &'static [&'static str] {
    PARAMETERS.iter().find(|entry| entry.0 == builtin.name).map_or(&[], |entry| entry.1)
}

impl Callee<'_> {
    fn may_take(&self, name: &str) -> bool {
        match self {
            Callee::Script(function) => function.parameters.iter().any(|it| &**it == name),
            Callee::Builtin(builtin) => {
                OPTIONS.contains(&name) || parameters_of_builtin(builtin).contains(&name)
            }
            Callee::Unknown => true,
        }
    }
}

fn find_callee<'f>(file: &'f File, callee: Expression<'f, '_>, meant: &Meant) -> Callee<'f> {
    let function_of = |&method: &NodeId| match &file.ast[method] {
        Node::Function(function) => Some(&**function),
        _ => None,
    };
    match callee.node() {
        _ if meant.named.len() > MOST_SEARCHED => Callee::Unknown,
        Node::Variable(_) => match callee.origin() {
            Some(origin) => find_callee(file, origin, meant),
            None => callee.builtin().map_or(Callee::Unknown, Callee::Builtin),
        },
        Node::Function(function) | Node::DeclareFunction(function) => Callee::Script(function),
        Node::Class(class) if class.methods.len() <= MOST_SEARCHED => {
            let init = class.methods.iter().filter_map(function_of).find(|it| &*it.name == "init");
            match (init, class.superclass) {
                (Some(init), _) => Callee::Script(init),
                (None, Some(superclass)) => find_callee(file, callee.part(superclass), meant),
                (None, None) => Callee::Unknown,
            }
        }
        Node::Property(owner, _)
            if callee
                .part(*owner)
                .origin()
                .is_some_and(|it| matches!(it.node(), Node::Import { .. })) =>
        {
            Callee::Unknown
        }
        // The receiver's class is not known, so all the methods that fit the call must agree.
        Node::Property(_, name) | Node::Super(name) => {
            let methods = file.facts().methods.get(&**name).map_or(&[][..], Vec::as_slice);
            if methods.len() > MOST_SEARCHED {
                return Callee::Unknown;
            }
            let mut fitting = methods.iter().filter_map(function_of).filter(|method| {
                method.parameters.len() == 1 + meant.positional.len() + meant.named.len()
                    && meant.in_order(&parameters(method)).is_some()
            });
            match (fitting.next(), builtin_method(name), methods) {
                (Some(first), ..) if fitting.all(|it| it.parameters == first.parameters) => {
                    Callee::Script(first)
                }
                (None, Some(builtin), _) => Callee::Builtin(builtin),
                (None, None, [only]) => function_of(only).map_or(Callee::Unknown, Callee::Script),
                _ => Callee::Unknown,
            }
        }
        _ => Callee::Unknown,
    }
}

impl<'a> Meant<'a> {
    fn option(&self, name: &str) -> Option<&'a str> {
        self.named.iter().find(|named| named.0 == name).map(|named| named.1)
    }

    fn has_only(&self, options: &[&str]) -> bool {
        self.named.iter().all(|named| options.contains(&named.0))
    }

    /// The values, if the names are those of the parameters after the positional arguments.
    fn in_order(&self, parameters: &[&str]) -> Option<Vec<&'a str>> {
        let rest = parameters.get(self.positional.len()..)?.get(..self.named.len())?;
        let named = rest.iter().map(|name| self.option(name));
        self.positional.iter().copied().map(Some).chain(named).collect()
    }

    /// A lone name can only fill the last place, where a callee takes a fixed number of arguments.
    fn with_name_left_out(&self) -> Option<Vec<&'a str>> {
        let [(_, value)] = self.named[..] else { return None };
        Some(self.positional.iter().copied().chain([value]).collect())
    }

    fn spelling(&self, callee: &Callee) -> Option<String> {
        let count = self.positional.len() + self.named.len();
        let values = match callee {
            Callee::Script(function) => {
                let parameters = parameters(function);
                self.in_order(&parameters).filter(|_| parameters.len() == count)?
            }
            Callee::Builtin(builtin) => match builtin.name {
                "print" => return self.print(),
                "min" | "max" => return self.extreme(),
                "sort" if self.option("reverse").is_some() => return self.sort_in_reverse(),
                _ if builtin.arity == (count + usize::from(self.is_method), builtin.arity.0) => {
                    let in_order = self.in_order(parameters_of_builtin(builtin));
                    in_order.or_else(|| self.with_name_left_out())?
                }
                _ => self.in_order(parameters_of_builtin(builtin))?,
            },
            Callee::Unknown => self.with_name_left_out()?,
        };
        Some(format!("{}({})", self.callee, values.join(", ")))
    }

    fn print(&self) -> Option<String> {
        let mut items = self.positional.join(", ");
        if !self.has_only(&["sep", "end", "file", "flush"]) {
            return Some(format!("print({})", self.with_name_left_out()?.join(", ")));
        }
        let end = self.option("end").filter(|end| *end != r#""\n""#);
        let separator = self.option("sep").or(end.map(|_| r#"" ""#));
        if let Some(separator) = separator.filter(|_| self.positional.len() > 1) {
            items = format!("[{items}].join({separator})");
        }
        Some(match (self.option("file").filter(|file| !file.ends_with("stdout")), end) {
            (Some(file), None) if file.ends_with("stderr") => format!("eprint({items})"),
            (Some(_), _) => return None,
            (None, None) => format!("print({items})"),
            (None, Some(r#""""#)) => format!("write({items})"),
            (None, Some(end)) if items.is_empty() => format!("write({end})"),
            (None, Some(end)) => format!("write({items}, {end})"),
        })
    }

    fn extreme(&self) -> Option<String> {
        let name = self.callee;
        let items = match self.positional[..] {
            _ if !self.has_only(&["key", "default"]) => return None,
            [] => return None,
            [only] => only.to_owned(),
            _ => format!("[{}]", self.positional.join(", ")),
        };
        let found = match self.option("key") {
            Some(key) => format!(
                "var keys = list({items}).map({key}); list({items})[keys.index_of({name}(keys))]"
            ),
            None => format!("{name}({items})"),
        };
        Some(match self.option("default") {
            Some(default) => format!("if len({items}) > 0 {{ {found} }} else {{ {default} }}"),
            None => found,
        })
    }

    fn sort_in_reverse(&self) -> Option<String> {
        let list = self.callee.strip_suffix("sort")?.trim_end().strip_suffix('.')?.trim_end();
        let key = self.option("key").or(self.positional.first().copied());
        let sort = format!("{list}.sort({})", key.unwrap_or_default());
        let reverse = match self.option("reverse").filter(|_| self.has_only(&["key", "reverse"]))? {
            "false" | "False" => return Some(sort),
            "true" | "True" => format!("{list}.reverse()"),
            condition => format!("if {condition} {{ {list}.reverse() }}"),
        };
        // Reversing twice keeps items with equal keys in their order, as Python does.
        let first = if key.is_some() { format!("{reverse}; ") } else { String::new() };
        Some(format!("{first}{sort}; {reverse}"))
    }
}
