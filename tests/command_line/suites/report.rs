use super::*;

#[test]
fn totals_are_sums_of_medians_over_what_all_solved() {
    let folder = Folder::new();
    let runs = [
        ("a", "adiar", Some(1.0)),
        ("a", "adiar", Some(2.0)),
        ("a", "adiar", Some(90.0)),
        ("b", "adiar", Some(3.0)),
        ("c", "adiar", Some(500.0)),
        ("a", "buddy", Some(8.0)),
        ("b", "buddy", Some(3.0)),
        ("c", "buddy", None),
        ("a", "cal", None),
        ("a", "adiar-naive", Some(6.0)),
        ("a", "adiar-prune", Some(4.0)),
    ];
    folder.put_runs("out", &runs);
    folder.run("report out").ended(0);

    let table = |name: &str| folder.text(&format!("out/tables/{name}"));
    assert_eq!(
        table("versus.csv"),
        "task,budget,instances,adiar,buddy,cal\nreach,1 GiB,2,5.000,11.00,none solved\n"
    );
    assert!(table("versus.tex").contains(r"reach & 1 GiB & 2 & 5.000 & 11.00 & none solved \\"));
    assert!(table("versions.md").contains("| reach | 1 GiB | 1 | 6.000 | 4.000 |"));
    assert!(table("solved.csv").contains("3 of 3,1 of 1,1 of 1,2 of 3,0 of 1"));
    assert!(table("instances.csv").contains("2.000 (1.000 to 90.00)"));
    // The geometric mean of 4 and 1; 11 / 5; and the paper's 44.2 / 3659.7.
    assert!(table("ratios-versus.csv").contains("reach,adiar,buddy,2,2.00,2.20,0.0121"));
    assert!(
        table("ratios-versions.csv").contains("reach,adiar-prune,adiar-naive,1,1.50,1.50,1.11")
    );

    let page = folder.text("out/report.html");
    assert!(!page.contains("src=") && !page.replace("href=\"#", "").contains("href="));
    for plot in ["versus-adiar-buddy", "versus-adiar-cal", "speed-up-reach", "cactus-reach"] {
        let svg = folder.text(&format!("out/plots/{plot}.svg"));
        assert!(svg.contains("not the C++ library") && svg.contains("<path id=\"glyph"), "{plot}");
        assert_eq!(svg.contains(">failed<"), plot.starts_with("versus"), "{plot}");
        assert!(page.contains(&format!("{plot}-glyph")));
        assert!(
            fs::read(folder.path(&format!("out/plots/{plot}.png")))
                .unwrap()
                .starts_with(b"\x89PNG")
        );
    }
}

#[test]
fn an_outvoted_answer_gets_no_time() {
    let folder = Folder::new();
    folder.put_runs(
        "out",
        &[("a", "adiar", Some(0.1)), ("a", "buddy", Some(2.0)), ("a", "cudd", Some(3.0))],
    );
    folder.put("out/runs.csv", folder.text("out/runs.csv").replacen(",42,", ",41,", 1));
    folder.run("report out").ended(0);
    assert!(folder.text("out/tables/versus.csv").contains("1,none solved,2.000,3.000"));
    assert!(folder.text("out/tables/faults.csv").contains("adiar,wrong,\"states is 41"));
}

#[test]
fn a_name_stays_text_in_every_format() {
    let folder = Folder::new();
    folder.put("=1+1 <script>&\\input{x}_%|\"\n.bnet", TOGGLE);
    let suite =
        "tasks = 'reach'\ninputs = '*.bnet'\nbackends = 'libbdd'\nbudgets = ['64M', '128M']";
    for _resumed in 0..2 {
        folder.run_suite(suite).ended(0);
        assert_eq!(folder.rows("out/runs.csv").len(), 2);
    }
    for file in ["runs.csv", "tables/instances.csv"] {
        assert!(folder.rows(&format!("out/{file}"))[0]["input"].starts_with("'=1+1 <script>"));
    }
    for file in ["report.html", "plots/memory-reach-1.svg"] {
        let text = folder.text(&format!("out/{file}"));
        assert!(text.contains("&lt;script&gt;&amp;") && !text.contains("<script"), "{file}");
    }
    assert!(
        folder
            .text("out/tables/instances.tex")
            .contains(r"\&\textbackslash{}input\{x\}\_\%\textbar{}")
    );
    assert!(folder.text("out/tables/instances.md").contains(r"\<script\>\&\\input{x}\_%\|"));
}

/// The stored folder is never written again: each later `bench` must read it as it is.
#[test]
fn a_folder_of_format_1_opens_and_resumes() {
    let folder = Folder::new();
    let stored = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/folder-1");
    assert!(
        std::process::Command::new("cp")
            .arg("-r")
            .arg(stored)
            .arg(folder.path("out"))
            .status()
            .unwrap()
            .success()
    );
    let runs = folder.text("out/runs.csv");
    folder.run("report out").ended(0);
    let solved = columns(&folder.rows("out/tables/solved.csv"), &["task", "libbdd"]);
    assert_eq!(solved, ["deadlock 1 of 2", "next 1 of 1"]);
    folder.run("compare out out").ended(0);

    // Resuming needs the version of LibBDD that is here today.
    let manifest = folder.text("out/manifest.json");
    folder.put("out/manifest.json", manifest.replace("\"libbdd\":", "\"another\":"));
    folder.put("toggle.bnet", TOGGLE);
    folder.run_suite(&folder.text("out/suite.toml")).ended(0);
    assert_eq!(folder.text("out/runs.csv"), runs);

    // A row that is run again, and one from `--csv`, get the columns that the file has.
    let fewer = &runs[..runs.trim_end().rfind('\n').unwrap() + 1];
    folder.put("out/runs.csv", fewer);
    folder.run("run suite.toml --out out").ended(0);
    folder.run("next --size 4 --csv out/runs.csv").ended(0);
    assert!(folder.text("out/runs.csv").starts_with(fewer));
    assert_eq!(columns(&folder.rows("out/runs.csv"), &["format"]), ["1"; 6]);
    folder.run("report out").ended(0);
}

#[test]
fn an_instance_that_takes_no_step_is_in_no_ratio() {
    let folder = Folder::new();
    let runs = [
        ("a", "adiar", Some(1.0)),
        ("a", "buddy", Some(4.0)),
        ("b", "adiar", Some(1e-6)),
        ("b", "buddy", Some(1e-6)),
    ];
    folder.put_runs("out", &runs);
    let text = folder.text("out/runs.csv");
    let lines = text
        .lines()
        .zip(["steps", "5", "5", "0", "0"])
        .map(|(line, steps)| format!("{line},{steps}\n"));
    folder.put("out/runs.csv", lines.collect::<String>());
    folder.run("report out").ended(0);
    assert!(folder.text("out/tables/ratios-versus.csv").contains("reach,adiar,buddy,1,4.00,4.00"));
}

#[test]
fn the_page_opens_with_the_fastest_and_explains_our_names_once() {
    let folder = Folder::new();
    let mut runs = Vec::new();
    for (backend, a, b) in [
        ("hybrid", 1.0, Some(8.0)),
        ("adiar", 2.0, Some(8.0)),
        ("buddy", 18.0, Some(4.0)),
        ("cudd", 0.1, None),
    ] {
        runs.extend([("a", backend, Some(a)), ("b", backend, b)]);
    }
    folder.put_runs("out", &runs);
    folder.run("report out").ended(0);
    let fastest = folder.text("out/tables/fastest.csv");
    assert!(fastest.ends_with("reach,hybrid,buddy,3.00,0.500,2 of 2,2 of 2\n"), "{fastest}");
    let page = folder.text("out/report.html");
    let opening = page.split_once("<h2>").unwrap().0;
    assert!(opening.contains("hybrid leads on reach, at 3.0 times the speed of buddy."));
    assert_eq!(opening.matches("<svg").count(), 1);
    assert_eq!(page.matches("not the C++ library").count(), 1);
    assert!(page.contains("<td class=\"best\">0.1000</td>"));
}

#[test]
fn the_cpp_adiar_stands_beside_our_versions_and_the_published_ratios() {
    let folder = Folder::new();
    let times = [("adiar-naive", 4.0), ("adiar-shift", 2.0), ("adiar-cpp", 10.0), ("buddy", 1.0)];
    folder.put_runs("out", &times.map(|(backend, seconds)| ("a", backend, Some(seconds))));
    folder.run("report out").ended(0);
    let table = |name: &str| folder.text(&format!("out/tables/{name}.csv"));
    assert!(table("versions").contains("adiar-shift,adiar-cpp\nreach,1 GiB,1,4.000,2.000,10.00"));
    assert!(table("ratios-versions").contains("reach,adiar-shift,adiar-cpp,1,5.00,5.00,n/a"));
    assert!(table("ratios-versus").contains("reach,adiar-cpp,buddy,1,0.100,0.100,0.0121"));
}
