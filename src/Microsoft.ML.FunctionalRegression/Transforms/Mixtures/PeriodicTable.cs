namespace Microsoft.ML.FunctionalRegression.Transforms;

/// <summary>Element properties that follow by rule from the atomic number, so that no measured data has to ship.</summary>
internal static class PeriodicTable
{
    private const string Symbols =
        "H He "
        + "Li Be B C N O F Ne "
        + "Na Mg Al Si P S Cl Ar "
        + "K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr "
        + "Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe "
        + "Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn "
        + "Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm Md No Lr Rf Db Sg Bh Hs Mt Ds Rg Cn Nh Fl Mc Lv Ts Og";

    private const int S = 0,
        P = 1,
        D = 2,
        F = 3;

    private static readonly (string Name, Func<Atom, double> Rule)[] Properties =
    [
        ("atomic_number", atom => atom.Number),
        ("log_atomic_number", atom => Math.Log(atom.Number)),
        ("period", atom => atom.Period),
        ("group", atom => atom.Group),
        ("s_electrons", atom => atom.Outer(S)),
        ("p_electrons", atom => atom.Outer(P)),
        ("d_electrons", atom => atom.Outer(D)),
        ("f_electrons", atom => atom.Outer(F)),
        ("vacancies", atom => atom.Subshells[^1].Vacancies),
        ("effective_charge", atom => atom.EffectiveCharge),
        ("log_radius", atom => Math.Log(atom.EffectiveShell * atom.EffectiveShell / atom.EffectiveCharge)),
        ("binding", atom => atom.EffectiveCharge / atom.EffectiveShell),
    ];

    public static ComponentTable Build()
    {
        string[] symbols = Symbols.Split(' ');
        IEnumerable<Atom> atoms = Enumerable.Range(1, symbols.Length).Select(number => new Atom(number));
        return new ComponentTable(
            symbols,
            Properties.Select(property => property.Name),
            atoms.Select(atom => Properties.Select(property => property.Rule(atom)))
        );
    }

    /// <summary>Fills subshells by the Madelung rule: in order of n + l, then of n.</summary>
    private static IEnumerable<Subshell> Fill(int electrons)
    {
        for (int sum = 1; electrons > 0; sum++)
        {
            for (int l = (sum - 1) / 2; l >= 0 && electrons > 0; l--)
            {
                int held = Math.Min(electrons, Subshell.Capacity(l));
                yield return new Subshell(sum - l, l, held);
                electrons -= held;
            }
        }
    }

    private readonly record struct Subshell(int N, int L, int Electrons)
    {
        public int Vacancies => Capacity(L) - Electrons;

        public static int Capacity(int l) => (4 * l) + 2;
    }

    private sealed class Atom(int number)
    {
        public int Number => number;

        public Subshell[] Subshells { get; } = [.. Fill(number)];

        public int Period => Subshells.Max(subshell => subshell.N);

        public int Group =>
            Subshells[^1].L switch
            {
                S => number == 2 ? 18 : Outer(S),
                P => 12 + Outer(P),
                D => 2 + Outer(D),
                _ => 3,
            };

        /// <summary>The nuclear charge that an outermost electron feels, by Slater's screening rules.</summary>
        public double EffectiveCharge => number + Screening(Period) - Subshells.Sum(subshell => subshell.Electrons * Screening(subshell.N));

        /// <summary>Slater's effective principal quantum number, with his series carried on to the seventh period.</summary>
        public double EffectiveShell =>
            Period switch
            {
                4 => 3.7,
                5 => 4.0,
                6 => 4.2,
                7 => 4.3,
                _ => Period,
            };

        /// <summary>Electrons of one kind beyond the last noble gas.</summary>
        public int Outer(int l) =>
            Subshells.SkipWhile(subshell => subshell.N < Period).Where(subshell => subshell.L == l).Sum(subshell => subshell.Electrons);

        private double Screening(int shell) =>
            (Period - shell) switch
            {
                0 => Period == 1 ? 0.30 : 0.35,
                1 => 0.85,
                _ => 1,
            };
    }
}
