/** What all commands share: their context, arguments, input files, output and failures. */
package org.locsip.cli.common;
