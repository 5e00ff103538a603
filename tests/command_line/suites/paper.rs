use super::*;

#[test]
fn the_experiments_run_on_listed_data_and_leave_no_local_path() {
    let folder = Folder::with_pair();
    folder
        .shell("mkdir -p data/pair && mv r.bdd data/pair/relation.bdd && mv s.bdd data/pair/")
        .ended(0);
    folder.put("data/models/[a].bnet", TOGGLE);
    folder.put("data/models/left-out.bnet", TOGGLE);
    folder.put("data/models/list.txt", "# one model\r\n[a].bnet\r\n\r\n");
    let paper = "$BENCH paper --out out --data $PWD/data --models $PWD/data/models/list.txt --backend libbdd \
                 --partition joint --runs 1 --timeout 20s --product-runs 2 --product-timeout 30s --mem 128M --sweep 64M";
    folder.shell(paper).ended(0);

    let mut rows = columns(
        &folder.rows("out/runs.csv"),
        &["task", "input", "mem_bytes", "run", "timeout_seconds"],
    );
    rows.sort();
    assert_eq!(
        rows,
        [
            "deadlock models/[a].bnet 134217728 1 20.0",
            "next pair/s.bdd 134217728 1 30.0",
            "next pair/s.bdd 134217728 2 30.0",
            "next pair/s.bdd 67108864 1 30.0",
            "prev pair/s.bdd 134217728 1 30.0",
            "prev pair/s.bdd 134217728 2 30.0",
            "reach models/[a].bnet 134217728 1 20.0",
            "scc models/[a].bnet 134217728 1 20.0",
        ]
    );
    for file in ["report.html", "tables/versus.tex", "plots/memory-next-1.svg"] {
        assert!(folder.path("out").join(file).exists(), "{file}");
    }
    folder.shell("grep -rF \"$PWD\" out").ended(1);

    folder.put("data/models/list.txt", "[a].bnet\nmissing.bnet\n");
    folder.shell(paper).refused(&["list.txt:2: ", "missing.bnet"]);
}

#[test]
fn a_folder_with_no_data_is_refused() {
    Folder::new().run("paper --out out --data .").refused(&["holds no model"]);
}

#[test]
fn the_five_versions_get_their_table_and_their_plot() {
    let folder = Folder::new();
    folder.put("data/ring.bnet", "a, !c\nb, a\nc, b\n");
    folder.run("paper --out out --data data --backend versions --runs 1").ended(0);
    let table = folder.rows("out/tables/versions.csv");
    assert_eq!(columns(&table, &["task", "instances"]), ["reach 2", "deadlock 2", "scc 2"]);
    assert_eq!(table[0].keys().filter(|column| column.starts_with("adiar-")).count(), 5);
    assert!(folder.path("out/plots/speed-up-scc.svg").exists());
}

#[test]
fn a_folder_resumes_with_a_backend_more_but_not_with_one_less() {
    let folder = Folder::new();
    folder.put("data/toggle.bnet", TOGGLE);
    let paper = |backends: &str| {
        folder.run(&format!("paper --out out --data data --runs 1 --backend {backends}"))
    };
    paper("libbdd").ended(0);
    let first = folder.text("out/runs.csv");
    paper("libbdd,hybrid").ended(0);
    let both = folder.text("out/runs.csv");
    assert!(both.starts_with(&first) && both.contains("hybrid"));
    paper("hybrid").refused(&["another suite"]);
}
