import runpy
from fractions import Fraction

from support import HERE


def test_the_mills_table_is_what_its_script_writes():
    script = runpy.run_path(str(HERE.parent / "scripts" / "mills.py"))
    assert script["HEADER"].read_text(encoding="utf-8") == script["header"]()


def test_the_temme_table_is_what_its_script_writes():
    script = runpy.run_path(str(HERE.parent / "scripts" / "temme.py"))
    assert script["HEADER"].read_text(encoding="utf-8") == script["header"]()
    # The constant terms as the NIST Digital Library of Mathematical Functions gives them, in 8.12.
    published = [Fraction(-1, 3), Fraction(-1, 540), Fraction(25, 6048), Fraction(101, 155520)]
    assert [row[0] for row in script["coefficients"]()[:4]] == published
