//! `rondeau doc`.

use crate::support::Project;
use expect_test::expect;

fn read(project: &Project, file: &str) -> String {
    std::fs::read_to_string(project.path("html").join(file)).unwrap()
}

fn main_part(page: &str) -> &str {
    page.split_once("<main>\n").and_then(|(_, rest)| rest.split_once("</main>")).unwrap().0
}

#[test]
fn pages_show_public_declarations_with_links_and_comments() {
    let base = "
        module Lib.Base where
        data ℕ : Set where
          zero : ℕ -- none
          suc : ℕ → ℕ
    ";
    let order = "
        -- The order of `ℕ`.
        module Lib.Order where
        open import Lib.Base public renaming (ℕ to N)

        -- Shown as text: <script>.
        data _<_ : N → N → Set where
          step : ∀ {n} → n < suc n
        module Facts (n : N) where
          grows : n < suc n
          grows = step
        -- Not shown.
        private
          hidden = zero
    ";
    let project = Project::new().file("Lib/Base.agda", base).file("Lib/Order.agda", order);
    assert_eq!(project.run(&["doc", "Lib"]).status, 0);
    expect![[r#"
        <h1>Lib.Order</h1>
        <p class="about">The order of <code>ℕ</code>.</p>
        <pre><b>open</b> <b>import</b> <a href="Lib.Base.module.html">Lib.Base</a> <b>public</b> <b>renaming</b> (ℕ <b>to</b> N)</pre>
        <p class="about">Shown as text: &lt;script&gt;.</p>
        <pre><b>data</b> <a class="name" id="_&lt;_" href="Lib.Order.module.html#_%3C_">_&lt;_</a> : <a title="Lib.Base.ℕ" href="Lib.Base.module.html#ℕ">N</a> → <a title="Lib.Base.ℕ" href="Lib.Base.module.html#ℕ">N</a> → Set <b>where</b>
          <a class="name" id="_&lt;_.step" href="Lib.Order.module.html#_%3C_.step">step</a> : <b>∀</b> {n} → n <a title="Lib.Order._&lt;_" href="Lib.Order.module.html#_%3C_">&lt;</a> <a title="Lib.Base.ℕ.suc" href="Lib.Base.module.html#ℕ.suc">suc</a> n</pre>
        <pre><b>module</b> Facts (n : N)</pre>
        <div class="members">
        <pre><a class="name" id="Facts.grows" href="Lib.Order.module.html#Facts.grows">grows</a> : n <a title="Lib.Order._&lt;_" href="Lib.Order.module.html#_%3C_">&lt;</a> <a title="Lib.Base.ℕ.suc" href="Lib.Base.module.html#ℕ.suc">suc</a> n</pre>
        </div>
    "#]].assert_eq(main_part(&read(&project, "Lib.Order.module.html")));
    expect![[r#"
        const NAMES = [["Lib.Base","","","Lib.Base.module.html"],
        ["Lib.Order","","","Lib.Order.module.html"],
        ["ℕ"," : Set","Lib.Base","Lib.Base.module.html#ℕ"],
        ["ℕ.zero"," : ℕ","Lib.Base","Lib.Base.module.html#ℕ.zero"],
        ["ℕ.suc"," : ℕ → ℕ","Lib.Base","Lib.Base.module.html#ℕ.suc"],
        ["_<_"," : N → N → Set","Lib.Order","Lib.Order.module.html#_%3C_"],
        ["_<_.step"," : ∀ {n} → n < suc n","Lib.Order","Lib.Order.module.html#_%3C_.step"],
        ["Facts.grows"," : n < suc n","Lib.Order","Lib.Order.module.html#Facts.grows"]];
    "#]]
    .assert_eq(&read(&project, "names.js").replace("],[", "],\n["));
}

#[test]
fn a_refused_file_gets_no_page() {
    let project = Project::new().file("Good.agda", "").file("Bad.agda", "T = Absent");
    assert_eq!(project.run(&["doc", "."]).status, 1);
    assert_eq!(main_part(&read(&project, "index.html")).matches("<li>").count(), 1);
}
