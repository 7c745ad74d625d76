package dev.pipewright.orchestrator.web;

import dev.pipewright.events.ClassPath;
import dev.pipewright.events.Digest;
import dev.pipewright.integrations.text.Disclosure;
import dev.pipewright.orchestrator.migration.MigrationState;
import dev.pipewright.orchestrator.web.view.MigrationSheet;
import io.quarkus.qute.Engine;
import io.quarkus.qute.EngineBuilder;
import io.quarkus.qute.Expression;
import io.quarkus.qute.HtmlEscaper;
import io.quarkus.qute.RawString;
import io.quarkus.qute.ReflectionValueResolver;
import io.quarkus.qute.ResultMapper;
import io.quarkus.qute.TemplateNode;
import io.quarkus.qute.UserTagSectionHelper;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** A migration as one HTML file that loads and runs nothing. It shares the pages' templates, and needs no Quarkus. */
public final class MigrationReport {
    private static final List<String> TAGS = List.of(
            "drawing", "fileDiff", "findingRanks", "lead", "migrationGraph", "migrationPlan", "script", "tallies");
    private static final long PATIENCE_MILLIS = 120_000;

    private MigrationReport() {}

    /** The file is made to be passed on, so all its text goes through {@code disclosure}. */
    public static String html(MigrationState state, Disclosure disclosure) {
        EngineBuilder builder = Engine.builder()
                .addDefaults()
                .addValueResolver(new ReflectionValueResolver())
                .addResultMapper(new Outgoing(disclosure))
                .removeStandaloneLines(true)
                .timeout(PATIENCE_MILLIS);
        TAGS.forEach(tag -> builder.addSectionHelper(new UserTagSectionHelper.Factory(tag, tag)));
        Engine engine = builder.build();
        TAGS.forEach(tag -> engine.putTemplate(tag, engine.parse(resource("/templates/tags/" + tag + ".html"))));
        String style = resource("/META-INF/resources/assets/style.css").replace("\r", "");
        return engine.parse(resource("/templates/report.html"))
                .data("sheet", MigrationSheet.of(state, (number, node) -> "#script-" + number))
                .data("showsRows", disclosure == Disclosure.SHOWN)
                .data("style", new RawString(style))
                .data(
                        "styleHash",
                        new RawString(Base64.getEncoder()
                                .encodeToString(HexFormat.of().parseHex(Digest.of(style)))))
                .render();
    }

    private static String resource(String path) {
        return ClassPath.text(MigrationReport.class, path);
    }

    /** Masks and escapes whatever a template writes, so that no template can forget to. */
    private static final class Outgoing implements ResultMapper {
        private final HtmlEscaper escaper = new HtmlEscaper(List.of("text/html"));
        private final Disclosure disclosure;
        private final Map<String, String> written = new ConcurrentHashMap<>();

        Outgoing(Disclosure disclosure) {
            this.disclosure = disclosure;
        }

        @Override
        public boolean appliesTo(TemplateNode.Origin origin, Object result) {
            return !(result instanceof RawString || result instanceof Number);
        }

        @Override
        public String map(Object result, Expression expression) {
            return written.computeIfAbsent(result.toString(), text -> escaper.map(disclosure.apply(text), expression));
        }
    }
}
