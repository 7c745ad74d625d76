package dev.pipewright.orchestrator.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class MainTest {
    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    private int run(String... arguments) {
        return Main.run(new PrintWriter(out, true), new PrintWriter(err, true), arguments);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            traige x.json          | Unknown command 'traige'; did you mean 'triage'?
            frobnicate             | Unknown command 'frobnicate'; see 'pipewright --help'
            serve --prot 1         | Unknown option '--prot'; did you mean '--port'?
            serve --token=hunter22 | Unknown option '--token'; see 'pipewright serve --help'
            serve shop             | Unexpected argument 'shop'; see 'pipewright serve --help'
            serve --port eighty    | Invalid value for option '--port': 'eighty' is not an int; see 'pipewright serve --help'
            triage                 | Missing required parameter: 'FILE'; see 'pipewright triage --help'
            """)
    void aUsageMistakeIsOneSentenceAndExitCodeTwo(String typed, String sentence) {
        assertThat(run(typed.split(" "))).isEqualTo(2);
        assertThat(err.toString().lines()).containsExactly("pipewright: " + sentence);
        assertThat(out.toString()).isEmpty();
    }

    @Test
    void withJsonAUsageMistakeIsADocumentToo() {
        assertThat(run("diff", "--json", "a.csv")).isEqualTo(2);
        assertThat(out.toString()).startsWith("{\"error\":\"Missing required parameter: 'B'");
    }

    @Test
    void withNoArgumentsTheCommandsAreListed() {
        assertThat(run()).isEqualTo(2);
        assertThat(err.toString()).contains("Commands:", "triage", "Exit codes:");
    }

    @Test
    void everyCommandHasHelp() {
        for (String name : new CommandLine(new Main()).getSubcommands().keySet()) {
            assertThat(run(name, "--help")).as(name).isZero();
            assertThat(out.toString()).contains("Usage: pipewright " + name);
        }
    }
}
