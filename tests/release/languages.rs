//! The six languages: how each is chosen, how it exits, and what its names mean.

use crate::check_script;
use crate::common::folder::{Folder, printing};

/// Each name, its extensions, what `1 + 2` prints, and its exit codes before and while running.
const LANGUAGES: [(&str, &[&str], &str, i32, i32); 6] = [
    ("trout", &["trout"], "3\n", 1, 1),
    ("kem", &["jsk", "kem"], "3\n", 1, 1),
    ("spl", &["spl"], "3\n", 1, 1),
    ("calc", &["calc"], "3.0\n", 1, 1),
    ("surface", &["surface"], "3\n", 1, 1),
    ("lox", &["lox"], "3\n", 65, 70),
];

/// By language, with commas between them.
const KEYWORDS: [(&str, &str); 6] = [
    (
        "trout",
        "and,break,catch,class,continue,else,false,fn,for,if,import,in,let,nil,not,or,return,\
         super,this,throw,true,try,var,while",
    ),
    (
        "kem",
        "kem bhai,aavjo bhai,bhai bol,bhai chhe,bhai nathi,bapu tame bolo,nahi to,jya sudhi,\
         tame jao,aagal vado,aa,che,jo,farvu,true,false",
    ),
    ("spl", "and,else,false,if,or,print,true,var,while"),
    ("calc", "true,True,false,False,null,None"),
    (
        "surface",
        "Int,Double,String,Bool,Point,Section,Figure,Scene,List,void,True,False,while,if,elseif,\
         else,return",
    ),
    ("lox", "and,class,else,false,for,fun,if,nil,or,print,return,super,this,true,var,while"),
];

/// What other languages reserve, and so what a later release might.
const OTHER_WORDS: &str = "as,assert,async,await,case,const,def,default,defer,del,do,elif,end,enum,\
    except,export,extends,finally,from,function,gen,global,init,is,lambda,loop,match,module,new,of,\
    operator,pass,private,pub,raise,right,self,set,static,struct,switch,test,then,type,use,when,\
    where,with,yield,b,f,r,_";

#[test]
fn names_extensions_and_exit_codes() {
    let folder = Folder::with(&[]);
    for (name, extensions, three, before, during) in LANGUAGES {
        folder.run(&["--lang", name, "-e", &printing(name, "1 + 2")]).prints(three);
        for extension in extensions.iter().flat_map(|it| [it.to_string(), it.to_uppercase()]) {
            let file = format!("script.{extension}");
            folder.write(&file, printing(name, "1 + 2"));
            folder.run(&[&file]).prints(three);
            // A text that starts as Lox does shows that the extension decides.
            folder.write(&file, "fun f() {}");
            folder.run(&[&file]).shows(if name == "lox" { 0 } else { 1 }, &[]);
        }
        folder.run(&["--lang", name, "-e", &printing(name, "1 + * 2")]).shows(before, &[]);
        folder.run(&["--lang", name, "-e", &printing(name, "-\"a\"")]).shows(during, &[]);
    }
}

#[test]
fn a_text_without_an_extension_is_known_by_its_start() {
    for text in [
        "print(3)",
        "kem bhai bhai bol 3 aavjo bhai",
        "fun f() { print 3; } f();",
        "void main() { (3).print(); }",
    ] {
        Folder::with(&[("script", text)]).run(&["script"]).prints("3\n");
    }
}

#[test]
fn keywords_stay_and_no_other_word_is_reserved() {
    let folder = Folder::with(&[]);
    let all =
        KEYWORDS.iter().flat_map(|entry| entry.1.split([',', ' '])).chain(OTHER_WORDS.split(','));
    for (language, keywords) in KEYWORDS {
        let keywords: Vec<_> = keywords.split(',').collect();
        folder.write("words", keywords.join("\n"));
        let tokens = folder.run(&["--lang", language, "dump", "tokens", "words"]);
        assert_eq!(tokens.stdout.matches(" keyword ").count(), keywords.len(), "{tokens}");

        let free: Vec<_> = all.clone().filter(|word| !keywords.contains(word)).collect();
        // calc has no variables.
        let Some(program) = using_names(language, &free) else { continue };
        folder.write("program", program);
        folder.run(&["--lang", language, "program"]).prints(&"2\n".repeat(free.len()));
    }
}

/// A program that declares each name, assigns to it at the start of a statement, and prints 2.
fn using_names(language: &str, names: &[&str]) -> Option<String> {
    let (start, each, end) = match language {
        "trout" => {
            ("var show = print\n", "{ fn @(@) { @ }\n@(1)\nvar @ = 1\n@ = @ + 1\nshow(@) }\n", "")
        }
        "kem" => ("kem bhai\n", "jo 1 { aa @ che 1 @ che @ + 1 bhai bol (@) }\n", "aavjo bhai"),
        "spl" | "lox" => ("", "{ var @ = 1; @ = @ + 1; print @; }\n", ""),
        "surface" => ("void main() {\n", "Int @ = 1; @ = @ + 1; @.print();\n", "}"),
        _ => return None,
    };
    let body: String = names.iter().map(|name| each.replace('@', name)).collect();
    Some(format!("{start}{body}{end}"))
}

#[test]
fn trout_functions() {
    check_script("functions.trout");
}

#[test]
fn trout_methods() {
    check_script("methods.trout");
}

#[test]
fn lox_natives() {
    check_script("natives.lox");
}

#[test]
fn surface_types_and_methods() {
    check_script("methods.surface");
}

#[test]
fn literal_names_of_the_small_languages() {
    let folder = Folder::with(&[]);
    let calc = "[true, True, false, False, null, None]";
    folder.run(&["--lang", "calc", "-e", calc]).prints("[True, True, False, False, None, None]\n");
    folder.run(&["--lang", "spl", "-e", "print true; print false;"]).prints("true\nfalse\n");
    let kem = "kem bhai bhai bol true bhai bol bhai nathi aavjo bhai";
    folder.run(&["--lang", "kem", "-e", kem]).prints("bhai chhe\nbhai nathi\n");
}
