package dev.pipewright.integrations.dbt;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the launcher that pip, pipx or uv writes for dbt Core. */
final class ConsoleScript {
    private static final int LONGEST = 4096;
    private static final String PYTHON = "python[\\d.]*";
    private static final Pattern SHEBANG =
            Pattern.compile("#! ?(/usr/bin/env " + PYTHON + "|/\\S*/" + PYTHON + "(?: -[EIsP]+)?)\n");

    /** Written when the interpreter's path is too long for a shebang or holds a space. */
    private static final Pattern THROUGH_SHELL =
            Pattern.compile("#!/bin/sh\n'''exec' ['\"]?(/[^'\"\n]*/" + PYTHON + ")['\"]? \"\\$0\" \"\\$@\"\n' '''\n");

    private static final String ENTRY = "from dbt.cli.main import cli";
    private static final Pattern USUAL_LINE = Pattern.compile(
            "|#.*|import (re|sys)|if __name__ == .__main__.:|((el)?if )?sys\\.argv\\[0].*|sys\\.exit\\(cli\\(\\)\\)|"
                    + Pattern.quote(ENTRY));

    private ConsoleScript() {}

    /** The command that starts its Python; empty for a binary, or a wrapper that does anything but call dbt. */
    static Optional<List<String>> interpreter(Path executable) {
        String text = beginning(executable);
        Matcher shebang = SHEBANG.matcher(text);
        Matcher shell = THROUGH_SHELL.matcher(text);
        if (shebang.lookingAt() && onlyCallsDbt(text.substring(shebang.end()))) {
            return Optional.of(List.of(shebang.group(1).split(" ", -1)));
        }
        if (shell.lookingAt() && onlyCallsDbt(text.substring(shell.end()))) {
            return Optional.of(List.of(shell.group(1)));
        }
        return Optional.empty();
    }

    private static boolean onlyCallsDbt(String body) {
        return body.contains(ENTRY) && body.lines().map(String::strip).allMatch(USUAL_LINE.asMatchPredicate());
    }

    private static String beginning(Path executable) {
        try (InputStream content = Files.newInputStream(executable)) {
            return new String(content.readNBytes(LONGEST), UTF_8);
        } catch (IOException onlyExecutable) {
            return "";
        }
    }
}
