//! What the harness concludes from rows: who is fastest, which answers differ, and what is damaged.

use super::*;

const HEADER: &str = "task,backend_version,threads,mem_bytes,run,status,total_seconds,\
                      cpu_seconds,peak_rss_bytes,cold,format";

impl Folder {
    /// Writes `name/runs.csv`. Each row has the values of `columns`, and is otherwise a finished Reach.
    fn put_reaches(&self, name: &str, columns: &str, rows: &[&str]) {
        let row = |row: &&str| format!("reach,1,1,1073741824,1,ok,9,9,9,false,1,{row}\n");
        let rows: String = rows.iter().map(row).collect();
        self.put(&format!("{name}/runs.csv"), format!("{HEADER},{columns}\n{rows}"));
    }
}

#[test]
fn a_native_search_takes_no_step_and_is_still_ranked_by_its_time() {
    let folder = Folder::new();
    let columns =
        "backend,input,seconds,steps,strategy,chosen,depth_first_operations,sweep_operations";
    let rows = [
        "hybrid,net,8.0,0,native,strategy,1,0",
        "adiar,net,1.0,90,saturation,strategy,0,90",
        "buddy,net,2.0,90,saturation,strategy,0,0",
        "hybrid,network,0.000001,0,native,strategy,0,0",
        "adiar,network,0.001,0,saturation,strategy,0,0",
        "buddy,network,0.001,0,saturation,strategy,0,0",
    ];
    folder.put_reaches("out", columns, &rows);
    folder.run("report out").ended(0);
    let table = |name: &str| folder.text(&format!("out/tables/{name}.csv"));
    assert!(table("fastest").contains("reach,adiar,buddy,2.00,2.00"), "{}", table("fastest"));
    assert!(table("fastest-peer").contains("reach,hybrid,1,0.250,0.250"));

    folder.put_reaches("alone", columns, &[rows[0], rows[2]]);
    folder.run("report alone").ended(0);
    assert!(folder.path("alone/plots/overview.svg").exists());
    assert!(folder.text("alone/tables/fastest.csv").contains("reach,buddy,hybrid,4.00"));
}

#[test]
fn states_must_agree_under_any_order_and_nodes_under_one() {
    let folder = Folder::new();
    let columns = "backend,input,seconds,partition,order,chosen,states,nodes";
    let sloan =
        ["buddy,net,1.0,disjoint,sloan,order,42,7", "cudd,net,1.0,disjoint,sloan,order,42,7"];
    folder.put_reaches("old", columns, &sloan);
    for (name, row, code) in [
        ("other-nodes", "buddy,net,1.0,disjoint,force,order,42,9", 0),
        ("other-states", "buddy,net,1.0,disjoint,force,order,43,9", 1),
        ("same-order", "buddy,net,1.0,disjoint,sloan,order,42,9", 1),
    ] {
        folder.put_reaches(name, columns, &[row]);
        let changes = folder.run(&format!("compare old {name}")).ended(code).stdout;
        assert_eq!(changes.contains("answer changed"), code == 1, "{changes}");

        // The report applies the same rule, here to an order that a flag gave.
        let given = row.replace("buddy", "hybrid").replace(",order,", ",,");
        folder.put_reaches(name, columns, &[sloan[0], sloan[1], &given]);
        folder.run(&format!("report {name}")).ended(0);
        assert_eq!(folder.path(&format!("{name}/tables/faults.csv")).exists(), code == 1, "{name}");
    }
}

#[test]
fn each_side_counts_with_its_best_tables() {
    let folder = Folder::new();
    let rows = [
        "hybrid,a,2.0,grown",
        "hybrid,a,1.0,full",
        "buddy,a,8.0,",
        "buddy,a,4.0,full",
        "ruddy,a,5.0,grown",
    ];
    folder.put_reaches("out", "backend,input,seconds,tables", &rows);
    folder.run("report out").ended(0);
    let table = |name: &str| folder.text(&format!("out/tables/{name}.csv"));
    assert!(table("versus").contains("hybrid,hybrid:full,buddy,buddy:full,ruddy"));
    assert!(table("fastest").contains("reach,hybrid:full,buddy:full,4.00"));
    assert!(table("fastest-peer").ends_with("solved\nreach,hybrid,1,4.00,4.00,n/a,0\n"));
}

#[test]
fn a_suite_runs_each_setting_of_the_tables_that_a_backend_has() {
    let folder = Folder::new();
    let suite = "tasks = 'queens'\ninputs = 4\nbudgets = '64M'\n\
                 [[experiment]]\nbackends = ['hybrid', 'libbdd']\ntables = ['grown', 'full']\n\
                 [[experiment]]\nbackends = ['hybrid:full', 'libbdd:full']\nrepetitions = 2\n";
    for _resumed in 0..2 {
        folder.run_suite(suite).ended(0);
        let mut rows = columns(&folder.rows("out/runs.csv"), &["run", "backend", "tables"]);
        rows.sort();
        let first = ["1 hybrid full", "1 hybrid grown", "1 libbdd grown"];
        assert_eq!(rows, [&first[..], &["2 hybrid full", "2 libbdd grown"]].concat());
    }
    let misspelt = folder.run_suite(&suite.replace("libbdd:full", "libbdd:ful"));
    misspelt.refused(&["suite.toml:8", "`ful`", "grown, full"]);
}

#[test]
fn a_row_that_was_cut_short_is_lost_alone() {
    let folder = Folder::new();
    folder.run("queens 4 --runs 2 --csv runs.csv").ended(0);
    let whole = folder.text("runs.csv");
    let cut = &whole[..whole.len() - 60];
    folder.put("runs.csv", cut);
    assert!(folder.run("queens 5 --csv runs.csv").ended(0).stderr.contains("cut short"));
    assert_eq!(columns(&folder.rows("runs.csv"), &["input"]), ["4", "5"]);

    // A file that an earlier version appended to has the cut row in its middle.
    let last = folder.text("runs.csv").lines().last().unwrap().to_owned();
    folder.put("old/runs.csv", format!("{cut}\n{last}\n"));
    let report = folder.run("report old").ended(0);
    assert!(report.stderr.contains("runs.csv:3: this row was cut short"), "{report:?}");
    assert!(report.stdout.contains("Rows: 2 "), "{report:?}");
}

#[test]
fn a_file_of_the_second_release_takes_rows_in_its_own_columns() {
    const COLUMNS: &str = "task,backend,backend_version,input,threads,mem_bytes,run,status,seconds,\
        load_seconds,total_seconds,cpu_seconds,peak_rss_bytes,spilled_bytes,states,nodes,deadlocks,\
        sccs,deadlock_state,steps,sweeps,nodes_processed,depth_first_operations,sweep_operations,\
        relation,partition,order,seed,strategy,update,init,bound,net,timeout_seconds,cold,message,\
        format,peak_disk_bytes,samples,stopped_after_seconds,plain_net,answer,witness,match,chosen,\
        find_mem_bytes";
    let folder = Folder::new();
    folder.put("old.csv", format!("{COLUMNS}\n"));
    for file in ["old.csv", "new.csv"] {
        let run = folder.run(&format!("queens 4 --csv {file}")).ended(0);
        assert!(!run.stderr.contains("warning"), "{run:?}");
        assert!(folder.text(file).starts_with(COLUMNS));
        assert_eq!(columns(&folder.rows(file), &["answer"]), ["2"]);
    }
    folder.run("compare old.csv new.csv --floor 1m").ended(0);
}
