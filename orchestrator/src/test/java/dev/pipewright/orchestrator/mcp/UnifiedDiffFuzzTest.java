package dev.pipewright.orchestrator.mcp;

import dev.pipewright.orchestrator.security.Fuzzer;
import java.util.List;
import org.junit.jupiter.api.Test;

class UnifiedDiffFuzzTest {
    @Test
    void aDamagedDiffAppliesOrIsRefused() {
        List<String> diffs = List.of(
                "diff --git a/a b/a\n--- a/a\n+++ b/a\n@@ -1,2 +1,2 @@\n one\n-two\n+2\n\\ No newline at end of file\n",
                "--- /dev/null\n+++ \"b/\\303\\251\"\n@@ -0,0 +1 @@\n+new\n\n--- a/b\t2026\n+++ b/b\n@@\n-one\n");
        new Fuzzer(diffs, "\n+¦\n-¦\n ¦\n\\¦\n@@ -1 @@\n¦\n--- a\n+++ b\n@@\n¦\r¦\n¦\\7¦\"")
                .check(1_000, diff -> UnifiedDiff.parse(diff).forEach(file -> file.applyTo("one\ntwo\n", "\n")));
    }
}
