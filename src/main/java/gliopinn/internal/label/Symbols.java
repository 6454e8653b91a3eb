package gliopinn.internal.label;

import gliopinn.internal.Greek;
import gliopinn.internal.Lists;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The commands that stand for a character. Of two for the same one, LaTeX gets the first. */
final class Symbols {
  static final String OPERATORS = "+−=<>×⋅±∓÷≤≥≠≈≡∼∝∈→←≪≫";
  static final String THIN_SPACE = "\u2009";

  static final List<String> FUNCTIONS =
      List.of("exp log ln sin cos tan sinh cosh tanh min max sup inf lim arg det".split(" "));

  /** Each accent as a combining character. */
  static final Map<String, String> ACCENTS =
      Map.of(
          "hat", "\u0302", "bar", "\u0304", "tilde", "\u0303", "dot", "\u0307", "ddot", "\u0308",
          "vec", "\u20d7");

  private static final Map<String, String> CHARACTERS = new LinkedHashMap<>();

  static {
    String table =
        """
        times × cdot ⋅ pm ± mp ∓ div ÷ le ≤ leq ≤ ge ≥ geq ≥ ne ≠ neq ≠ approx ≈ equiv ≡ sim ∼
        propto ∝ in ∈ to → rightarrow → leftarrow ← ll ≪ gg ≫ infty ∞ partial ∂ nabla ∇ int ∫
        sum ∑ prod ∏ ell ℓ hbar ℏ circ ◦ prime ′ ldots … dots … cdots ⋯ star ⋆ langle ⟨ rangle ⟩
        | ‖ Vert ‖ lVert ‖ rVert ‖ vert | lvert | rvert | mid | ast * varepsilon ε varphi φ
        vartheta ϑ varrho ϱ { { } } % % & & # # _ _ mathbb{R} ℝ mathbb{N} ℕ mathbb{Z} ℤ
        mathcal{B} ℬ mathcal{E} ℰ mathcal{F} ℱ mathcal{H} ℋ mathcal{I} ℐ mathcal{L} ℒ
        mathcal{M} ℳ mathcal{R} ℛ varsigma ς varpi ϖ subset ⊂ supset ⊃ subseteq ⊆ supseteq ⊇
        cup ∪ cap ∩ notin ∉ ni ∋ emptyset ∅ forall ∀ exists ∃ wedge ∧ vee ∨ perp ⊥ parallel ∥ oplus ⊕
        otimes ⊗ odot ⊙ simeq ≃ cong ≅ leftrightarrow ↔ Rightarrow ⇒ Leftarrow ⇐ Leftrightarrow ⇔
        mapsto ↦ rightleftharpoons ⇌ oint ∮ angle ∠ lfloor ⌊ rfloor ⌋ lceil ⌈ rceil ⌉ Re ℜ Im ℑ
        """;
    CHARACTERS.putAll(pairs(table));
    for (char c : "ACDGJKNOPQSTUVWXYZ".toCharArray()) {
      CHARACTERS.put("mathcal{" + c + "}", Character.toString(0x1D49C + c - 'A'));
    }
    CHARACTERS.putAll(
        Map.of(",", THIN_SPACE, ";", " ", ":", " ", " ", " ", "quad", "   ", "!", ""));
  }

  private Symbols() {}

  /** The words of a text, read as a key and its value in turn. */
  static Map<String, String> pairs(String table) {
    Map<String, String> pairs = new LinkedHashMap<>();
    String[] words = table.strip().split("\\s+", -1);
    for (int i = 0; i < words.length; i += 2) {
      pairs.put(words[i], words[i + 1]);
    }
    return pairs;
  }

  /** The character of a command; the command itself if it has none. */
  static String character(String command) {
    return CHARACTERS.getOrDefault(command, Greek.letters(command));
  }

  static boolean has(String command) {
    return CHARACTERS.containsKey(command) || !Greek.letters(command).equals(command);
  }

  /** The command for a character, without its backslash; empty if it has none. */
  static String command(int character) {
    String text = Character.toString(character == 'µ' ? 'μ' : character == '·' ? '⋅' : character);
    // TeX's \epsilon and \phi are the variants ϵ and ϕ.
    String greek =
        Greek.name(character == 'ϵ' ? 'ε' : character == 'ϕ' ? 'φ' : text.codePointAt(0));
    var named = Lists.filter(CHARACTERS.keySet(), name -> text.equals(CHARACTERS.get(name)));
    return greek.isEmpty() && !named.isEmpty() ? named.get(0) : greek;
  }
}
