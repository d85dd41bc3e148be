package org.locsip.stress.growth;

/** An input that can be made in any size, up to the one at which it meets a default limit. */
record Load(String name, int limit, Input input) {

  /** Making the input is not measured. */
  interface Input {
    Work of(int size) throws Exception;
  }

  /** It can be run again and again. */
  interface Work {
    void run() throws Exception;
  }
}
