fn main() {
    jstrace_bundler::Bundle {
        package: "../recorder-js",
        sources: &["page"],
        arguments: &["page/probe.ts", "page/heard.ts"],
    }
    .build();
}
