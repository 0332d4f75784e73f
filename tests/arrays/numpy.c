/* Files that NumPy itself wrote. tests/table has those whose bytes are spelled out. */
#include "files.h"

TestSuite(numpy, .init = scratch_enter, .fini = scratch_leave);

static void save(const char *statements) {
    write_file("save.py", format("import numpy as np\n"
                                 "x, y = np.array([1, 2]), np.array([10., 20, 50])\n"
                                 "z = 100 * x[:, None] + y\n%s",
                                 statements));
    const command_result result = run("/usr/bin/python3 save.py");
    if (result.status == 127 || strstr(result.err, "No module named 'numpy'"))
        cr_skip_test("Python has no NumPy");
    cr_assert(result.status == 0, "%s", result.err);
}

Test(numpy, archives) {
    save("np.savez('a.npz', x=x, y=y, z=np.asfortranarray(z).astype('>f4'), note='abc')\n"
         "np.savez_compressed('b.npz', i=x[:, None] + 1j * y, z=z)\n"
         "class Trap:\n"
         "    def __reduce__(self): return open, ('ran', 'w')\n"
         "np.savez('c.npz', x=x, y=y, z=z, trap=Trap())\n");
    expect_table("a.npz", "x,y,z\n" Z_ROWS);
    expect_table("b.npz", "i.real,i.imag,z\n" Z_ROWS);
    expect_table("- <c.npz", "x,y,z\n" Z_ROWS);
    expect_refusal("c.npz --outputs trap", "pickled Python objects");
    run_ok("test ! -e ran && head -c -30 a.npz >short.npz");
    expect_refusal("short.npz", "cut short");
    run_ok("LC_ALL=C sed 's/\\x42\\xdc/\\x42\\xdd/' a.npz >changed.npz"); /* 110 as a float */
    expect_refusal("changed.npz", "'z.npy' in the zip archive is damaged");
}

Test(numpy, lone_arrays) {
    save("np.save('cube.npy', np.asfortranarray(np.stack([z, -z, 0 * z, 2 * z], 1)))\n"
         "fields = [('n', 'u1'), ('v', '>f8', (2,)), ('s', 'U3'), ('in', [('p', 'i2')])]\n"
         "np.save('records.npy', np.array([(1, (2, 3), 'a', (-4,)), (5, (6, 7), 'b', (8,))],\n"
         "                                dtype=np.dtype(fields, align=True)))\n"
         "np.save('grid.npy', np.outer(np.arange(9), np.arange(8)))\n");
    expect_table("cube.npy --axis x=1:2 --axis k=0:3 --axis y=10,20,50 | sed -n '1p; 19p'",
                 "x,k,y,value\n2,1,50,-250\n");
    cr_expect(strstr(follow_suggestion("cube.npy", "has no axis"), "\n2,4,3,500\n"));
    expect_refusal("cube.npy --axis k=0:3 --axis x=1,2 --axis y=0:1", "in the order given");
    expect_table("records.npy", "n,v_1,v_2,p\n1,2,3,-4\n5,6,7,8\n");
    expect_outcome(run(SUPN "table grid.npy"), 0, "looks like a grid");
    /* The baselines read the table again, which takes the axes that the model records. */
    run_ok(SUPN
           "fit grid.npy --axis a=0:1 --axis b=0:1 --family poly --degree 2 --threads 1 && " SUPN
           "table grid.npy --axis a=0:1 --axis b=0:1 >grid.csv && " SUPN
           "compare grid.json --data grid.csv --baselines --iterations 1 --threads 1");
}

Test(numpy, findings_place_cells_by_their_indices) {
    save("x, y = np.arange(12.), np.arange(11.)\n"
         "z = x[:, None] + y / 3\n"
         "filled, spiked = z.copy(), z.copy()\n"
         "filled[3, 4] = filled[7, 0] = -9999\n"
         "spiked[3, 4] += 9; spiked[8, 8] += 6\n"
         "np.savez('a.npz', x=x, y=y, filled=filled, spiked=spiked)\n");
    expect_outcome(run(SUPN "fit a.npz --outputs filled --family poly --degree 1"), 0,
                   "at filled[3,4], filled[7,0] (2 of 132 rows)");
    expect_outcome(run(SUPN "fit a.npz --outputs spiked --family poly --degree 1"), 0,
                   "; so does spiked[8,8]");
}
