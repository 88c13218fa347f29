fn main() {
    jstrace_bundler::Bundle {
        package: "../recorder-js",
        sources: &["page", "../slicer/page", "../handlers/page", "../recorder-js/src"],
        arguments: &[
            "page/record.ts",
            "page/replay.ts",
            "page/follow.ts",
            "page/watch.ts",
            "page/live.ts",
            "--inject:../recorder-js/src/builtins.ts",
        ],
    }
    .build();
}
