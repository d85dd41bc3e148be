package org.locsip.stress.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Makes an input from good samples by a few random changes, to its structure and to its bytes. It
 * knows no vocabulary: names and values come from the other samples. The parts that it moves are
 * the elements of XML, the innermost arrays and members of JSON, or the segments and predicates of
 * a URI.
 */
final class Mutator {
  private static final int MAX_LENGTH = 256 * 1024;

  private static final Pattern TAG = Pattern.compile("<(/?)([\\w:.-]++)[^<>]*+>");
  private static final Pattern SEGMENT = Pattern.compile("/[^/?]*+|\\[[^]]*+]|xmlns\\([^)]*+\\)");
  private static final Pattern JSON_PART =
      Pattern.compile("\\[[^\\[\\]]*+], ?|\\{[^{}]*+}|\"\\w++\": (\"[^\"]*+\"|[\\w.]++), ");
  private static final Pattern ATTRIBUTE = Pattern.compile("\\s[\\w:.-]++=('[^']*+'|\"[^\"]*+\")");
  private static final Pattern VALUE =
      Pattern.compile(
          "(?<==')[^']*+|(?<==\")[^\"]*+|(?<=>)[^<\\s][^<]*+|(?<=[/@])[\\w.-]++|(?<=\": \")[^\"]*+");

  /** Not one that is part of a name or a namespace. */
  private static final Pattern NUMBER = Pattern.compile("(?<=[\\s>'\"\\[,T-])-?\\d++(\\.\\d++)?");

  private static final List<String> NUMBERS =
      words(
          "0 -0 1 -1 2 90 -90 180 -180 89.9999999 179.9999999 360 720 100 99.99999999999999 0.001"
              + " 0.0000000001 1e-19 4.9e-324 1e308 -1e308 1e999 NaN INF 1e7 19900000 20004000"
              + " 999999999 2147483647 2147483648 9223372036854775808 9999 0x10 1,5 . 1e \u0663 "
              + ("9".repeat(400) + " 0." + "0".repeat(320) + "1"));
  private static final List<String> PIECES =
      words(
          "&#9; &#10; &#1; &#xD800; &#x10FFFF; &amp; &lt; &quot; &nbsp; <![CDATA[<]]> <!--x--> <?p?>"
              + " % %00 %2F %C3 %ED%A0%80 %5B %22 %20 ' \" [ ] / // . .. * @ : ; , + # ? ^ ( ) ~~ xml:"
              + " xmlns \u00a0 \u2003 \u0130 \u00e9 \u6771 \uD83C\uDFE0 \uFEFF N W \u00b0");
  private static final List<String> ATTRIBUTES =
      List.of(
          " xmlns=''",
          " xml:lang='x y'",
          " xmlns:i='http://www.w3.org/2001/XMLSchema-instance' i:nil='true'",
          " xmlns:i='http://www.w3.org/2001/XMLSchema-instance' i:type='x:string'"
              + " xmlns:x='http://www.w3.org/2001/XMLSchema'");
  private static final List<String> PROLOGS =
      List.of(
          "\uFEFF",
          "<?xml version='1.1'?>",
          "<?xml version='1.0' encoding='ISO-8859-1'?>",
          "<!DOCTYPE a [<!ENTITY nbsp 'x'>]>",
          "\r\n<!-- <a> -->");
  private static final List<String> CHARSETS = words("UTF-16 UTF-16LE UTF-32 ISO-8859-1 IBM037");

  /** A stretch of a text. */
  private record Span(String text, int start, int end) {
    String content() {
      return text.substring(start, end);
    }

    String replacedBy(String other) {
      return text.substring(0, start) + other + text.substring(end);
    }
  }

  private final List<String> samples;
  private final RandomGenerator random;

  Mutator(List<String> samples, RandomGenerator random) {
    this.samples = samples;
    this.random = random;
  }

  /** Most changes to bytes end in the XML parser, so most inputs get none. */
  byte[] next() {
    String text = pick(samples);
    do {
      String changed = restructure(text);
      text = changed.length() > MAX_LENGTH ? text : changed;
    } while (random.nextBoolean());
    return random.nextInt(5) == 0 ? damage(text) : text.getBytes(UTF_8);
  }

  private String restructure(String text) {
    return switch (random.nextInt(16)) {
      case 0 -> change(part(text), part -> "");
      case 1 -> change(part(text), part -> part.repeat(times(part)));
      case 2 -> swap(part(text), part(text));
      case 3 -> change(part(text), part -> part(pick(samples)).content());
      case 4 -> change(part(text), part -> part + part(pick(samples)).content());
      case 5 -> change(part(text), this::rewrap);
      case 6 -> change(any(ATTRIBUTE, text), attribute -> "");
      case 7 -> change(any(TAG, text), this::withAttribute);
      case 8 -> change(any(VALUE, text), value -> any(VALUE, pick(samples)).content());
      case 9 -> change(any(VALUE, text), value -> value.repeat(times(value) - 2));
      case 10, 11 -> change(any(VALUE, text), this::withPiece);
      case 12 -> swap(any(NUMBER, text), any(NUMBER, text));
      default -> change(any(NUMBER, text), number -> pick(NUMBERS));
    };
  }

  private byte[] damage(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    int at = random.nextInt(bytes.length + 1);
    switch (random.nextInt(6)) {
      case 0 -> bytes = Arrays.copyOf(bytes, at);
      case 1 -> bytes = withPiece(text).getBytes(UTF_8);
      case 2 -> bytes = text.getBytes(Charset.forName(pick(CHARSETS)));
      case 3 -> bytes = (pick(PROLOGS) + text).getBytes(UTF_8);
      default -> {
        bytes = Arrays.copyOf(bytes, Math.max(bytes.length, at + 1));
        bytes[at] ^= (byte) (random.nextBoolean() ? 1 << random.nextInt(8) : random.nextInt());
      }
    }
    return bytes;
  }

  /** The same content in no element, in one of another name, or deep in copies of its own. */
  private String rewrap(String element) {
    int open = element.indexOf('>') + 1;
    int close = element.lastIndexOf("</");
    if (close < open || open == 0) {
      return element;
    }
    String start = element.substring(0, open);
    String content = element.substring(open, close);
    String end = element.substring(close);
    String name = any(TAG, pick(samples)).content().replaceAll("</?([\\w:.-]+)[^<]*", "$1");
    int depth = times(start);
    return switch (random.nextInt(4)) {
      case 0 -> content;
      case 1 -> start + end;
      case 2 -> "<" + name + ">" + content + "</" + name + ">";
      default -> start.repeat(depth) + content + end.repeat(depth);
    };
  }

  private String withAttribute(String tag) {
    String added =
        random.nextInt(3) == 0 ? pick(ATTRIBUTES) : any(ATTRIBUTE, pick(samples)).content();
    return tag.replaceFirst("(?<=^<[\\w:.-]{1,40})(?=[\\s/>])", Matcher.quoteReplacement(added));
  }

  private String withPiece(String text) {
    int at = random.nextInt(text.length() + 1);
    return random.nextInt(4) == 0 && text.length() < 100
        ? pick(PIECES)
        : new Span(text, at, at).replacedBy(pick(PIECES));
  }

  /** Mostly twice, and sometimes as often as a limit allows or a stack does not. */
  private int times(String piece) {
    int wanted = pick(List.of(2, 2, 2, 2, 2, 3, 3, 17, 60, 260, 10_000));
    return Math.max(2, Math.min(wanted, MAX_LENGTH / 2 / Math.max(1, piece.length())));
  }

  private static String change(Span span, UnaryOperator<String> change) {
    return span.replacedBy(change.apply(span.content()));
  }

  private static String swap(Span one, Span other) {
    Span first = one.start < other.start ? one : other;
    Span second = first == one ? other : one;
    return first.end > second.start
        ? first.replacedBy(second.content())
        : new Span(second.replacedBy(first.content()), first.start, first.end)
            .replacedBy(second.content());
  }

  private Span part(String text) {
    List<Span> elements = new ArrayList<>();
    Deque<Integer> open = new ArrayDeque<>();
    for (MatchResult tag : TAG.matcher(text).results().toList()) {
      if (tag.group().endsWith("/>")) {
        elements.add(new Span(text, tag.start(), tag.end()));
      } else if (tag.group(1).isEmpty()) {
        open.push(tag.start());
      } else if (!open.isEmpty()) {
        elements.add(new Span(text, open.pop(), tag.end()));
      }
    }
    return elements.isEmpty()
        ? any(text.startsWith("{") ? JSON_PART : SEGMENT, text)
        : pick(elements);
  }

  /** One of the matches, or else the empty stretch at the end. */
  private Span any(Pattern pattern, String text) {
    List<Span> found =
        pattern.matcher(text).results().map(it -> new Span(text, it.start(), it.end())).toList();
    return found.isEmpty() ? new Span(text, text.length(), text.length()) : pick(found);
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static List<String> words(String text) {
    return List.of(text.split(" "));
  }
}
