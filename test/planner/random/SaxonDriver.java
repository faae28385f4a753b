import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import javax.xml.transform.stream.StreamSource;
import net.sf.saxon.lib.Feature;
import net.sf.saxon.lib.StandardErrorListener;
import net.sf.saxon.lib.StandardLogger;
import net.sf.saxon.s9api.*;

/**
 * Answers each line of its input with one line. "D xml" adds a document, "C" forgets them all, and "Q query" gives the
 * query's one string or "error CODE". The documents are the variable $documents, and the first is the context item.
 */
public class SaxonDriver {
  public static void main(String[] arguments) throws Exception {
    Processor processor = new Processor(false);
    StandardErrorListener silent = new StandardErrorListener();
    silent.setLogger(new StandardLogger(new PrintStream(PrintStream.nullOutputStream())));
    processor.getUnderlyingConfiguration().setErrorListener(silent);
    // The plainest evaluation is the best witness: the optimiser of Saxon 9.9 has faults that random queries find.
    processor.setConfigurationProperty(Feature.OPTIMIZATION_LEVEL, "0");
    // Its default tree loses namespaces when it copies a subtree in bulk.
    processor.setConfigurationProperty(Feature.TREE_MODEL_NAME, "linkedTree");
    List<XdmItem> documents = new ArrayList<>();
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    PrintStream output = new PrintStream(System.out, true, "UTF-8");
    for (String line; (line = input.readLine()) != null; ) {
      String text = line.substring(1);
      String answer = "";
      try {
        if (line.startsWith("C")) {
          documents.clear();
        } else if (line.startsWith("D")) {
          documents.add(processor.newDocumentBuilder().build(new StreamSource(new StringReader(text.trim()))));
        } else {
          XQueryCompiler compiler = processor.newXQueryCompiler();
          compiler.setErrorListener(silent);
          XQueryEvaluator query = compiler.compile(text).load();
          query.setErrorListener(silent);
          query.setContextItem(documents.get(0));
          query.setExternalVariable(new QName("documents"), new XdmValue(documents));
          answer = query.evaluate().itemAt(0).getStringValue();
        }
      } catch (SaxonApiException error) {
        answer = "error " + (error.getErrorCode() == null ? "UNKNOWN" : error.getErrorCode().getLocalName());
      } catch (RuntimeException | AssertionError | StackOverflowError error) {
        answer = "error INTERNAL";
      }
      output.println(answer.replace('\n', ' '));
    }
  }
}
