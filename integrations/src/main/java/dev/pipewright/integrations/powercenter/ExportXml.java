package dev.pipewright.integrations.powercenter;

import dev.pipewright.events.BadInputException;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.xml.XMLConstants;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParser;
import javax.xml.parsers.SAXParserFactory;
import org.xml.sax.Attributes;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.helpers.DefaultHandler;

/** Streams an export and keeps what bears on behaviour. Connections, schedules and descriptions are never held. */
final class ExportXml extends DefaultHandler {
    /** The bytes of a file, as often as they are asked for. */
    interface Bytes {
        InputStream open() throws IOException;
    }

    private static final Set<String> TAGS = words("""
            POWERMART REPOSITORY FOLDER FOLDERVERSION SOURCE SOURCEFIELD TARGET TARGETFIELD FLATFILE TABLEATTRIBUTE GROUP
            TRANSFORMATION TRANSFORMFIELD MAPPING MAPPLET INSTANCE CONNECTOR TARGETLOADORDER MAPPINGVARIABLE SHORTCUT
            EXPRMACRO MACROARGUMENT WORKFLOW WORKLET SESSION SESSTRANSFORMATIONINST SESSIONEXTENSION CONFIGREFERENCE
            ATTRIBUTE""");
    private static final Set<String> ATTRIBUTES = words("""
            NAME VALUE TYPE TEMPLATENAME REUSABLE DBDNAME DATABASETYPE DATATYPE PRECISION SCALE KEYTYPE FIELDNUMBER PORTTYPE
            EXPRESSION EXPRESSIONTYPE DEFAULTVALUE GROUP ISSORTKEY SORTDIRECTION REF_FIELD MAPPLETGROUP TRANSFORMATION_NAME
            TRANSFORMATION_TYPE FROMINSTANCE FROMINSTANCETYPE FROMFIELD TOINSTANCE TOINSTANCETYPE TOFIELD TARGETINSTANCE ORDER
            REFOBJECTNAME REFERENCEDDBD OBJECTTYPE FOLDERNAME MAPPINGNAME SINSTANCENAME TRANSFORMATIONTYPE DELIMITED
            DELIMITERS QUOTE_CHARACTER NULL_CHARACTER SKIPROWS STRIPTRAILINGBLANKS""");

    private final Deque<Element> open = new ArrayDeque<>();
    private final Map<String, String> shared = new HashMap<>();
    private final List<Element> folders = new ArrayList<>();
    private int skipping;

    private ExportXml() {}

    /** @throws BadInputException with a clause that says why the file is no export */
    static List<Element> folders(Bytes file) throws IOException {
        for (Charset charset : ExportText.charsets(head(file))) {
            try (InputStream bytes = file.open();
                    Reader text = ExportText.open(bytes, charset)) {
                ExportXml export = new ExportXml();
                parser().parse(new InputSource(text), export);
                return export.folders;
            } catch (CharacterCodingException e) {
                // It is in the next encoding.
            } catch (SAXParseException e) {
                throw new BadInputException("line %d: %s".formatted(e.getLineNumber(), e.getMessage()), e);
            } catch (SAXException e) {
                throw new BadInputException("it is not well-formed XML", e);
            } catch (ParserConfigurationException e) {
                throw new IllegalStateException("The JDK's XML parser cannot be set up", e);
            }
        }
        throw new BadInputException("it starts as UTF-16 and then breaks off or goes on in another encoding");
    }

    static byte[] head(Bytes file) throws IOException {
        try (InputStream bytes = file.open()) {
            return bytes.readNBytes(ExportText.HEAD);
        }
    }

    private static SAXParser parser() throws SAXException, ParserConfigurationException {
        SAXParserFactory factory = SAXParserFactory.newDefaultInstance();
        factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
        factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
        SAXParser parser = factory.newSAXParser();
        parser.setProperty("jdk.xml.maxElementDepth", "100");
        // These count every &apos; too, and no other entity can exist.
        parser.setProperty("jdk.xml.totalEntitySizeLimit", "0");
        parser.setProperty("jdk.xml.maxGeneralEntitySizeLimit", "0");
        return parser;
    }

    @Override
    public void startElement(String uri, String localName, String tag, Attributes attributes) {
        if (open.isEmpty() && !tag.equals("POWERMART")) {
            throw new BadInputException(
                    "it starts with <%s>, and a PowerCenter export with <POWERMART>".formatted(tag));
        }
        if (skipping > 0 || !TAGS.contains(tag)) {
            skipping++;
            return;
        }
        Map<String, String> kept = new HashMap<>();
        for (int index = 0; index < attributes.getLength(); index++) {
            String value = attributes.getValue(index);
            if (!value.isEmpty() && ATTRIBUTES.contains(attributes.getQName(index))) {
                kept.put(attributes.getQName(index), shared.computeIfAbsent(value, first -> first));
            }
        }
        open.push(new Element(tag, Map.copyOf(kept), new ArrayList<>()));
    }

    @Override
    public void endElement(String uri, String localName, String tag) {
        if (skipping > 0) {
            skipping--;
            return;
        }
        Element element = open.pop();
        if (tag.equals("FOLDER")) {
            folders.add(element);
        } else if (tag.equals("FOLDERVERSION")) {
            open.element().children().addAll(element.children());
        } else if (!open.isEmpty()) {
            open.element().children().add(element);
        }
    }

    private static Set<String> words(String text) {
        return Set.of(text.split("\\s+"));
    }
}
