fn main() {
    println!("cargo::rerun-if-changed=../migrations");
    jstrace_bundler::Bundle {
        package: "../web-ui",
        sources: &["../web-ui/src"],
        arguments: &["../web-ui/src/main.tsx", "--jsx=automatic", "--jsx-import-source=preact"],
    }
    .build();
}
