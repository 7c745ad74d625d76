package dev.pipewright.integrations.spark;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Spark's settings for replays, which are many, short and mostly small. */
final class Tuning {
    private static final long SMALL_BYTES = 32L << 20;

    /** Timestamps are read and written as they stand, whatever their year and the machine's zone. */
    private static final Map<String, String> EVERY_SESSION = Map.of(
            "spark.sql.session.timeZone", "UTC",
            "spark.sql.parquet.inferTimestampNTZ.enabled", "false",
            "spark.sql.parquet.outputTimestampType", "INT96",
            "spark.sql.parquet.int96RebaseModeInRead", "CORRECTED",
            "spark.sql.parquet.int96RebaseModeInWrite", "CORRECTED",
            "spark.sql.parquet.datetimeRebaseModeInRead", "CORRECTED",
            "spark.sql.parquet.datetimeRebaseModeInWrite", "CORRECTED");

    /** Compiling code and planning shuffles cost more than they save on few rows. */
    private static final Map<String, String> SMALL_DATA = Map.of(
            "spark.sql.shuffle.partitions",
            "1",
            "spark.sql.leafNodeDefaultParallelism",
            "1",
            "spark.sql.adaptive.enabled",
            "false",
            "spark.sql.autoBroadcastJoinThreshold",
            "-1",
            "spark.sql.codegen.wholeStage",
            "false",
            "spark.sql.codegen.factoryMode",
            "NO_CODEGEN");

    private Tuning() {}

    static Map<String, String> session(long inputBytes) {
        Map<String, String> settings = new HashMap<>(EVERY_SESSION);
        settings.putAll(inputBytes <= SMALL_BYTES ? SMALL_DATA : Map.of());
        return settings;
    }

    /**
     * Files for Spark's folder of settings, by name. They hide Hadoop's thousand defaults for clusters, which Spark would
     * copy, compress and broadcast for every read and write.
     */
    static Map<String, String> files() {
        return Stream.of("core", "hdfs", "hdfs-rbf", "mapred", "yarn")
                .collect(Collectors.toMap(part -> part + "-default.xml", part -> "<configuration/>"));
    }

    /** For a local Spark that runs in {@code folder}, where a file of hosts keeps it from finding any other machine. */
    static Map<String, String> engine(Path folder, int memoryMegabytes) {
        List<String> jvm = List.of(
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-XX:-UsePerfData",
                "-XX:+UnlockDiagnosticVMOptions",
                "-XX:-BytecodeVerificationRemote",
                "-Xms" + Math.min(512, memoryMegabytes) + "m",
                "-XX:MetaspaceSize=256m",
                "-XX:ReservedCodeCacheSize=128m",
                "-Duser.timezone=UTC",
                "-Djdk.net.hosts.file=hosts",
                "-Djava.io.tmpdir=.");
        return Map.ofEntries(
                Map.entry(
                        "spark.master",
                        "local[" + Math.max(4, Runtime.getRuntime().availableProcessors()) + "]"),
                Map.entry("spark.app.name", "pipewright"),
                Map.entry("spark.driver.memory", memoryMegabytes + "m"),
                Map.entry("spark.driver.host", "127.0.0.1"),
                Map.entry("spark.driver.bindAddress", "127.0.0.1"),
                Map.entry("spark.driver.extraJavaOptions", String.join(" ", jvm)),
                Map.entry("spark.local.dir", folder.toString()),
                Map.entry("spark.log.level", "OFF"),
                Map.entry("spark.ui.enabled", "false"),
                Map.entry("spark.ui.showConsoleProgress", "false"),
                Map.entry("spark.ui.retainedJobs", "10"),
                Map.entry("spark.ui.retainedStages", "10"),
                Map.entry("spark.sql.ui.retainedExecutions", "1"),
                Map.entry("spark.sql.ui.explainMode", "simple"),
                Map.entry("spark.sql.catalogImplementation", "in-memory"),
                Map.entry("spark.sql.warehouse.dir", folder.resolve("warehouse").toString()),
                // A worker that ran one script's functions would remember its modules.
                Map.entry("spark.python.worker.reuse", "false"),
                // With a class loader for each session, every script would compile the same code again.
                Map.entry("spark.sql.artifact.isolation.enabled", "false"),
                Map.entry("spark.sql.codegen.cache.maxEntries", "2000"),
                Map.entry("spark.hadoop.mapreduce.fileoutputcommitter.algorithm.version", "2"),
                Map.entry("spark.hadoop.mapreduce.fileoutputcommitter.marksuccessfuljobs", "false"));
    }
}
