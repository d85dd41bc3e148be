package org.locsip.notifier.xcapdiff;

import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletionStage;

/** Reads the XDMS, without blocking. */
@FunctionalInterface
public interface DocumentReader {

  /** What exists of these, each once. It sees every change that was stored before this call. */
  CompletionStage<List<SelectedResource>> read(Set<Selection> selections);
}
