package dev.pipewright.orchestrator.backup;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Json;
import dev.pipewright.integrations.text.Words;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** A backup, read through once and found whole before anything is done with it. */
final class Archive implements AutoCloseable {
    private static final int MAX_MANIFEST_BYTES = 64 << 20;

    private final Path file;
    private final ZipFile zip;
    private final Manifest manifest;

    private Archive(Path file, ZipFile zip) throws IOException {
        this.file = file;
        this.zip = zip;
        manifest = readManifest();
        for (Manifest.Table table : manifest.tables()) {
            verify(Manifest.Table.entryOf(table.name()));
        }
        for (String name : manifest.files()) {
            if (!belongs(name)) {
                throw new IOException("it holds a file that no backup has, " + Words.oneLine(name));
            }
            verify(name);
        }
    }

    static Archive open(Path file) {
        if (!Files.isRegularFile(file) || !Files.isReadable(file)) {
            throw new BadInputException("There is no file that this user can read at " + file);
        }
        try {
            ZipFile zip = new ZipFile(file.toFile());
            try {
                return new Archive(file, zip);
            } catch (IOException | RuntimeException e) {
                zip.close();
                throw e;
            }
        } catch (IOException | IllegalArgumentException e) {
            throw damaged(file, String.valueOf(e.getMessage()));
        }
    }

    private static BadInputException damaged(Path file, String how) {
        return new BadInputException(
                file + " is damaged or is no backup of Pipewright (" + how + "); nothing was restored");
    }

    BadInputException damaged(String how) {
        return damaged(file, how);
    }

    BadInputException newer() {
        return new BadInputException(
                file + " was written by a newer Pipewright; restore it with that release or a later one");
    }

    private Manifest readManifest() throws IOException {
        verify(Manifest.ENTRY);
        String json;
        try (InputStream in = read(Manifest.ENTRY)) {
            json = new String(in.readNBytes(MAX_MANIFEST_BYTES), UTF_8);
        }
        if (parse(json, JsonNode.class).path("format").asInt() > Manifest.FORMAT) {
            throw newer();
        }
        Manifest read = parse(json, Manifest.class);
        if (read.schema() == 0) {
            throw new IOException("it names no schema");
        }
        return read;
    }

    private static <T> T parse(String json, Class<T> type) throws IOException {
        try {
            return Json.read(json, type);
        } catch (BadInputException e) {
            throw new IOException(Manifest.ENTRY + " cannot be read", e);
        }
    }

    /** Nothing may lead out of the data folder, or into the servers' part of it. */
    private static boolean belongs(String name) {
        List<String> parts = List.of(name.split("/", -1));
        return parts.stream().noneMatch(part -> List.of("", ".", "..").contains(part) || part.contains("\0"))
                && ((name.startsWith(Manifest.DATA) && Backup.KEPT.contains(parts.get(1)))
                        || (name.startsWith(Manifest.SNAPSHOTS) && parts.size() > 3));
    }

    /** {@link ZipFile} does not check the sums itself. */
    private void verify(String name) throws IOException {
        try (CheckedInputStream in = new CheckedInputStream(read(name), new CRC32())) {
            long size = in.transferTo(OutputStream.nullOutputStream());
            ZipEntry entry = zip.getEntry(name);
            if (size != entry.getSize() || in.getChecksum().getValue() != entry.getCrc()) {
                throw new IOException(name + " does not match its checksum");
            }
        }
    }

    Manifest manifest() {
        return manifest;
    }

    InputStream read(String name) throws IOException {
        ZipEntry entry = zip.getEntry(name);
        if (entry == null) {
            throw new IOException("it lacks " + Words.oneLine(name));
        }
        return zip.getInputStream(entry);
    }

    @Override
    public void close() throws IOException {
        zip.close();
    }
}
