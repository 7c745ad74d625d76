package dev.pipewright.integrations.powercenter;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.scripts.Mapping;
import dev.pipewright.integrations.scripts.Mapping.Link;
import dev.pipewright.integrations.scripts.Mapping.Port;
import dev.pipewright.integrations.scripts.Mapping.Transformation;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExportsTest {
    private static final String DOCTYPE = "<!DOCTYPE POWERMART SYSTEM \"powrmart.dtd\">";

    @TempDir
    Path folder;

    private String shop;

    @BeforeEach
    void readTheSample() throws IOException {
        shop = new String(
                getClass().getResourceAsStream("/powercenter/shop.xml").readAllBytes(), UTF_8);
    }

    private Exports read(Tree code, String... named) {
        return Exports.read(List.of(named), code, new Project(folder, true, folder, Map.of()));
    }

    private Exports read(String xml) {
        return read(Tree.empty().withText("legacy/shop.XML", xml));
    }

    private static Transformation part(Exports exports, String name) {
        return exports.mappings().get(0).transformations().stream()
                .filter(one -> one.name().equals(name))
                .findFirst()
                .orElseThrow();
    }

    @Test
    void followsShortcutsReusableObjectsAndMapplets() {
        Exports exports = read(shop);
        Mapping mapping = exports.mappings().get(0);

        assertThat(exports.problems()).isEmpty();
        assertThat(mapping.transformations())
                .map(one -> one.name() + ":" + one.type())
                .containsExactly(
                        "LKP_RATE1:lookup",
                        "ORDERS (source):source",
                        "SQ_ORDERS:source",
                        "RTR:router",
                        "price.IN:input",
                        "price.EXP:expression",
                        "price.OUT:output",
                        "AGG:aggregator",
                        "UN:union",
                        "ORDERS:target");
        assertThat(mapping.links())
                .contains(
                        new Link("RTR", "price.IN", Map.of("NET", "AMOUNT1")),
                        new Link("price.OUT", "AGG", Map.of("LABEL", "LABEL")));
        assertThat(mapping.reads()).containsExactly("ORDERS", "RATES");
        assertThat(mapping.writes()).containsExactly("DW_ORDERS");
        assertThat(mapping.parameters()).containsExactly(entry("LIMIT", "100"));
        assertThat(part(exports, "ORDERS (source)").ports())
                .map(Port::type)
                .containsExactly("number(9)", "number(10,2)");
        assertThat(part(exports, "ORDERS").ports())
                .containsExactly(new Port("LABEL", "varchar2(20)", "PRIMARY KEY", ""));
        assertThat(part(exports, "AGG").ports())
                .containsExactly(new Port("LABEL", "string(20)", "INPUT/OUTPUT/GROUPBY", ""));
        assertThat(part(exports, "price.EXP").attributes())
                .containsExactly(entry(":UDF.ZERO(x)", "IIF(ISNULL(x), 0, x)"));
        assertThat(part(exports, "LKP_RATE1").attributes())
                .containsExactly(
                        entry("Lookup policy on multiple match", "Use Last Value"),
                        entry("Lookup table name", "FIN.RATES"));
    }

    @Test
    void theJsonIsCompactAndHoldsNoConnection() {
        String json = MappingJson.write(read(shop).mappings().get(0));

        assertThat(json)
                .contains(
                        "\"from\":{\"RTR\":[\"AMOUNT1 as NET\"]}",
                        "AMOUNT1 decimal(10,2) OUTPUT in group LARGE = AMOUNT",
                        "\"Group Filter Condition LARGE\":\"AMOUNT > $$LIMIT\"",
                        "RATE decimal(8,4) LOOKUP/RETURN/OUTPUT default 1",
                        "LABEL string(20) OUTPUT = :UDF.ZERO(NET)\\n|| ' € net'")
                .doesNotContain("PROD_", "Commit Interval", "\"\"", "[]", "{}")
                .hasSizeLessThan(shop.length() / 4);
    }

    @Test
    void aSessionOverridesItsMappingUnlessAnotherDisagrees() {
        assertThat(part(read(shop), "SQ_ORDERS").attributes()).containsExactly(entry("Source Filter", "AMOUNT > 5"));
        assertThat(part(read(shop), "ORDERS").attributes())
                .contains(entry("Truncate target table option", "YES"), entry("Treat source rows as", "Data driven"));

        String two = shop.replace("</WORKFLOW>", "<SESSION MAPPINGNAME='m_orders' NAME='s_plain'/></WORKFLOW>");
        assertThat(part(read(two), "SQ_ORDERS").attributes())
                .containsExactly(
                        entry("Source Filter", "AMOUNT > 0"), entry("Source Filter in s_m_orders", "AMOUNT > 5"));
    }

    @ParameterizedTest
    @CsvSource({
        "windows-1252, Windows-1252",
        "windows-1252, ISO-8859-1",
        "windows-1252, UTF-8",
        "UTF-8, Windows-1252",
        "UTF-8, UTF-16",
        "UTF-16, UTF-16",
        "x-UTF-16LE-BOM, Windows-1252",
        "UTF-16LE, UTF-16",
        "ISO-8859-15, ISO-8859-15"
    })
    void theBytesDecideTheEncoding(String saved, String declared) {
        String text = shop.replace("UTF-8", declared).replace("\n", "\r\n");

        assertThat(read(Tree.empty().with("shop.xml", text.getBytes(Charset.forName(saved)))))
                .isEqualTo(read(shop));
    }

    @Test
    void noEntityIsExpandedAndNoDtdIsRead() throws IOException {
        Path secret = Files.writeString(folder.resolve("secret.txt"), "canary");
        Path dtd = Files.writeString(folder.resolve("powrmart.dtd"), "<!ENTITY planted 'canary'>");
        String using = shop.replace("Use Last Value", "&planted;");

        for (String doctype : List.of(
                "<!DOCTYPE POWERMART SYSTEM '%s'>".formatted(dtd.toUri()),
                "<!DOCTYPE POWERMART [<!ENTITY planted SYSTEM '%s'>]>".formatted(secret.toUri()),
                "<!DOCTYPE POWERMART [<!ENTITY % outside SYSTEM '" + dtd.toUri() + "'> %outside;]>",
                "<!-- <a> --><!DOCTYPE POWERMART [<!ENTITY planted 'canary'>]>")) {
            Exports exports = read(using.replace(DOCTYPE, doctype));
            assertThat(exports.mappings()).as(doctype).isEmpty();
            assertThat(exports.problems())
                    .singleElement()
                    .asString()
                    .containsPattern("DOCTYPE|\"planted\"")
                    .doesNotContain("canary");
        }
    }

    @Test
    void aDoctypeAmongTheElementsIsAProblem() {
        assertThat(read(shop.replace("<MAPPLET", "<!DOCTYPE a [<MAPPLET")).problems())
                .singleElement()
                .asString()
                .contains("not well-formed");
    }

    @Test
    void aFileThatCannotBeReadIsNamedAndTheOthersCount() {
        Tree code = Tree.empty()
                .withText("a/cut.xml", shop.substring(0, shop.indexOf("<MAPPLET")))
                .withText("a/shop.xml", shop)
                .withText("a/again.xml", shop)
                .withText("a/failed.xml", "")
                .withText("a/pom.xml", "<project/>")
                .withText("other.xml", "<project/>");

        Exports exports = read(code, "a", "other.xml", "gone");

        assertThat(exports.mappings()).hasSize(1);
        assertThat(exports.problems())
                .satisfiesExactly(
                        problem -> assertThat(problem).contains("names gone under mappings"),
                        problem -> assertThat(problem).contains("a/cut.xml", "line 27"),
                        problem -> assertThat(problem).contains("a/failed.xml", "empty"),
                        problem -> assertThat(problem).contains("other.xml", "<project>"));
    }

    @Test
    void aShortcutMayPointIntoAnotherFileAndOneThatPointsNowhereIsNamed() throws IOException {
        int shared = shop.indexOf("<FOLDER NAME=\"SHARED\"");
        Tree code = Tree.empty().withText("shop.xml", shop.substring(0, shared) + "</REPOSITORY></POWERMART>");
        Files.writeString(folder.resolve("shared.xml"), "<POWERMART><REPOSITORY>" + shop.substring(shared));

        assertThat(read(code, "shop.xml", "shared.xml")).isEqualTo(read(shop));
        assertThat(read(code).problems()).singleElement().asString().contains("m_orders uses DW_ORDERS");
        assertThat(read(code).mappings().get(0).writes()).containsExactly("DW_ORDERS");
    }

    @Test
    void aMappletThatHoldsItselfEndsInAProblem() {
        Exports exports = read(shop.replace(
                "</MAPPLET>", "<INSTANCE NAME='again' TRANSFORMATION_NAME='mplt_price' TYPE='MAPPLET'/></MAPPLET>"));

        assertThat(exports.problems()).singleElement().asString().contains("m_orders", "mapplets hold each other");
    }
}
