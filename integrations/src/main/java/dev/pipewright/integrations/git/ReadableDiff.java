package dev.pipewright.integrations.git;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pipewright.integrations.files.SourceText;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.jgit.diff.DiffEntry;
import org.eclipse.jgit.diff.DiffFormatter;
import org.eclipse.jgit.diff.HistogramDiff;
import org.eclipse.jgit.diff.RawText;
import org.eclipse.jgit.diff.RawTextComparator;
import org.eclipse.jgit.lib.AbbreviatedObjectId;
import org.eclipse.jgit.lib.AnyObjectId;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.ObjectLoader;
import org.eclipse.jgit.lib.Repository;

/** A unified diff for people. Each file is read in its own encoding, where git would garble it or call it binary. */
final class ReadableDiff {
    private static final Pattern END_OF_HEADER = Pattern.compile("(?md)^(@@ |Binary files differ$)");
    private static final int MAX_DECODED_BYTES = 5 << 20;

    private final Repository repository;
    private final ByteArrayOutputStream out = new ByteArrayOutputStream();

    ReadableDiff(Repository repository) {
        this.repository = repository;
    }

    String between(AnyObjectId from, AnyObjectId to, Predicate<String> wanted) throws IOException {
        StringBuilder diff = new StringBuilder();
        try (DiffFormatter formatter = new DiffFormatter(out)) {
            formatter.setRepository(repository);
            formatter.setQuotePaths(false);
            for (DiffEntry entry : formatter.scan(from, to)) {
                if (wanted.test(entry.getNewPath())) {
                    diff.append(of(entry, formatter));
                }
            }
        }
        return diff.toString();
    }

    private String of(DiffEntry entry, DiffFormatter formatter) throws IOException {
        formatter.format(entry);
        String plain = takeOutput();
        Matcher body = END_OF_HEADER.matcher(plain);
        if (!body.find() || (body.group().startsWith("@@") && !plain.contains("\uFFFD"))) {
            return plain;
        }
        Optional<RawText> before = inUtf8(entry.getOldId());
        Optional<RawText> after = inUtf8(entry.getNewId());
        if (before.isEmpty() || after.isEmpty()) {
            return plain;
        }
        formatter.format(
                new HistogramDiff().diff(RawTextComparator.DEFAULT, before.get(), after.get()),
                before.get(),
                after.get());
        return plain.substring(0, body.start()) + takeOutput();
    }

    /** Empty for what is no text. */
    private Optional<RawText> inUtf8(AbbreviatedObjectId id) throws IOException {
        if (ObjectId.zeroId().equals(id.toObjectId())) {
            return Optional.of(RawText.EMPTY_TEXT);
        }
        ObjectLoader blob = repository.open(id.toObjectId());
        return blob.getSize() > MAX_DECODED_BYTES
                ? Optional.empty()
                : Optional.of(SourceText.decode(blob.getCachedBytes(MAX_DECODED_BYTES))
                                .text())
                        .filter(text -> !text.contains("\0"))
                        .map(text -> new RawText(text.getBytes(UTF_8)));
    }

    private String takeOutput() {
        String text = out.toString(UTF_8);
        out.reset();
        return text;
    }
}
