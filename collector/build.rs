fn main() {
    jstrace_bundler::Bundle {
        package: "../recorder-js",
        sources: &["../recorder-js/src"],
        arguments: &[
            "recorder=../recorder-js/src/tag/main.ts",
            "--inject:../recorder-js/src/builtins.ts",
            // A browser that is too old to record in must still parse it, and find that out.
            "--target=es2020",
            // Without templates it is one line, by which it knows its own frames in a stack.
            "--supported:template-literal=false",
            "--legal-comments=none",
        ],
    }
    .build();
}
