import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.File;
import java.nio.file.*;
import java.util.*;
import org.apache.nifi.attribute.expression.language.Query;
import org.apache.nifi.attribute.expression.language.StandardEvaluationContext;
import org.apache.nifi.controller.ControllerService;
import org.apache.nifi.processor.*;
import org.apache.nifi.util.*;

/** Runs each source of a flow definition once. Arguments: the JSON file, then names and values of parameters. */
public class RunFlow {
  record Item(Map<String, String> attributes, byte[] content) {}

  static final Map<String, String> parameters = new HashMap<>();
  static final Map<String, JsonNode> parts = new HashMap<>();
  static final Map<String, TestRunner> runners = new HashMap<>();
  static final Set<String> stoodIn = new TreeSet<>();
  /** Maven does not serve these, nor the Parquet writer. */
  static final Set<String> UNSERVED = Set.of("UpdateAttribute", "PutHDFS", "DeleteHDFS");
  static JsonNode flow;

  public static void main(String[] args) throws Exception {
    JsonNode definition = new ObjectMapper().readTree(new File(args[0]));
    flow = definition.get("flowContents");
    for (JsonNode parameter : definition.findValue("parameters"))
      parameters.put(parameter.get("name").asText(), parameter.get("value").asText());
    for (int i = 1; i < args.length; i += 2) parameters.put(args[i], args[i + 1]);
    for (String kind : List.of("controllerServices", "processors"))
      for (JsonNode part : flow.get(kind)) parts.put(idOf(part), part);

    List<String> fed = flow.findValues("destination").stream().map(end -> end.get("id").asText()).toList();
    for (JsonNode part : flow.get("processors"))
      if (UNSERVED.contains(kindOf(part))) stoodIn.add(kindOf(part));
      else runners.put(idOf(part), configure(part));
    for (JsonNode part : flow.get("processors")) if (!fed.contains(idOf(part))) deliver(part, null);
    stoodIn.forEach(System.out::println);
    // InvokeHTTP leaves threads behind.
    System.exit(0);
  }

  static String idOf(JsonNode part) {
    return part.get("identifier").asText();
  }

  static String kindOf(JsonNode part) {
    return part.get("type").asText().replaceAll(".*\\.", "");
  }

  static Object create(String type) throws Exception {
    return Class.forName(type).getConstructor().newInstance();
  }

  static Map<String, String> propertiesOf(JsonNode part) {
    Map<String, String> properties = new LinkedHashMap<>();
    part.get("properties").fields().forEachRemaining(field -> properties.put(field.getKey(), field.getValue().asText()));
    parameters.forEach((name, value) -> properties.replaceAll((key, text) -> text.replace("#{" + name + "}", value)));
    return properties;
  }

  static boolean lists(JsonNode names, String name) {
    for (JsonNode listed : names) if (listed.asText().equals(name)) return true;
    return false;
  }

  static List<JsonNode> targetsOf(JsonNode part, String relationship) {
    List<JsonNode> targets = new ArrayList<>();
    for (JsonNode link : flow.get("connections"))
      if (link.at("/source/id").asText().equals(idOf(part)) && lists(link.get("selectedRelationships"), relationship))
        targets.add(parts.get(link.at("/destination/id").asText()));
    if (targets.isEmpty() && !lists(part.get("autoTerminatedRelationships"), relationship))
      throw new IllegalStateException(part.get("name") + " has no route for " + relationship);
    return targets;
  }

  static TestRunner configure(JsonNode part) throws Exception {
    TestRunner runner = TestRunners.newTestRunner((Processor) create(part.get("type").asText()));
    // A server offers its environment to expressions.
    System.getenv().forEach(runner::setVariable);
    for (var property : propertiesOf(part).entrySet()) {
      if (parts.containsKey(property.getValue())) enable(runner, parts.get(property.getValue()));
      runner.setProperty(property.getKey(), property.getValue());
    }
    runner.assertValid();
    for (Relationship relationship : runner.getProcessor().getRelationships()) targetsOf(part, relationship.getName());
    return runner;
  }

  static void enable(TestRunner runner, JsonNode part) throws Exception {
    boolean isParquet = kindOf(part).equals("ParquetRecordSetWriter");
    if (isParquet) stoodIn.add(kindOf(part));
    var service = (ControllerService) create(isParquet ? "org.apache.nifi.avro.AvroRecordSetWriter" : part.get("type").asText());
    runner.addControllerService(idOf(part), service, isParquet ? Map.of() : propertiesOf(part));
    runner.assertValid(service);
    runner.enableControllerService(service);
  }

  static void deliver(JsonNode part, Item item) throws Exception {
    TestRunner runner = runners.get(idOf(part));
    Map<String, List<Item>> results = runner == null ? Map.of("success", List.of(standIn(part, item))) : run(runner, item);
    for (var result : results.entrySet())
      for (JsonNode target : targetsOf(part, result.getKey())) for (Item next : result.getValue()) deliver(target, next);
  }

  static Map<String, List<Item>> run(TestRunner runner, Item item) {
    if (item != null) runner.enqueue(item.content, item.attributes);
    runner.run();
    Map<String, List<Item>> results = new TreeMap<>();
    for (Relationship relationship : runner.getProcessor().getRelationships())
      results.put(
          relationship.getName(),
          runner.getFlowFilesForRelationship(relationship).stream()
              .map(file -> new Item(file.getAttributes(), file.toByteArray()))
              .toList());
    runner.clearTransferState();
    return results;
  }

  /** Uses NiFi's own expression language, and local folders for HDFS. */
  static Item standIn(JsonNode part, Item item) throws Exception {
    Map<String, String> values = propertiesOf(part);
    var context = new StandardEvaluationContext(item.attributes);
    values.replaceAll((key, text) -> Query.prepare(text).evaluateExpressions(context, null));
    Map<String, String> attributes = new HashMap<>(item.attributes);
    switch (kindOf(part)) {
      case "PutHDFS" -> Files.write(
          Files.createDirectories(Path.of(values.get("Directory"))).resolve(attributes.get("filename")), item.content);
      case "DeleteHDFS" -> Files.deleteIfExists(Path.of(values.get("file_or_directory")));
      default -> attributes.putAll(values);
    }
    return new Item(attributes, item.content);
  }
}
