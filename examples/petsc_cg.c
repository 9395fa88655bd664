// Solves A x = b with PETSc, first with its own AIJ matrix and then with an exported kernel in a shell matrix.
// The AIJ matrix stays, for the preconditioner. PETSc's options, such as -pc_type, apply to both solves.
//   spmvm tune a.petsc --threads 1 --export fast
//   mpicc -O2 -march=native -fopenmp -I fast petsc_cg.c fast/spmvm.c $(pkg-config --cflags --libs PETSc) -lm -o petsc_cg
//   ./petsc_cg -matrix a.petsc -export fast/matrix.bin
#include <petscksp.h>

#include "spmvm.h"

static PetscErrorCode multiply(Mat shell, Vec x, Vec y) {
    spmvm_matrix *a;
    const PetscScalar *in;
    PetscScalar *out;
    PetscFunctionBeginUser;
    PetscCall(MatShellGetContext(shell, &a));
    PetscCall(VecGetArrayRead(x, &in));
    PetscCall(VecGetArrayWrite(y, &out));
    spmvm_apply(a, in, out);
    PetscCall(VecRestoreArrayWrite(y, &out));
    PetscCall(VecRestoreArrayRead(x, &in));
    PetscFunctionReturn(0);
}

// Prints the time of the whole solve, with the preconditioner's set-up, and the residual as the AIJ matrix sees it.
static PetscErrorCode solve(const char *name, Mat operator, Mat aij, Vec b) {
    KSP solver;
    PC preconditioner;
    Vec x, residual;
    PetscInt iterations;
    PetscReal size, error;
    PetscLogDouble start, end;
    PetscFunctionBeginUser;
    PetscCall(MatCreateVecs(aij, &x, &residual));
    PetscCall(KSPCreate(PETSC_COMM_SELF, &solver));
    PetscCall(KSPSetOperators(solver, operator, aij));
    PetscCall(KSPSetType(solver, KSPCG));
    PetscCall(KSPGetPC(solver, &preconditioner));
    PetscCall(PCSetType(preconditioner, PCJACOBI));
    PetscCall(KSPSetTolerances(solver, 1e-8, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT));
    PetscCall(KSPSetFromOptions(solver));
    PetscCall(PetscTime(&start));
    PetscCall(KSPSolve(solver, b, x));
    PetscCall(PetscTime(&end));
    PetscCall(KSPGetIterationNumber(solver, &iterations));
    PetscCall(MatResidual(aij, b, x, residual));
    PetscCall(VecNorm(residual, NORM_2, &error));
    PetscCall(VecNorm(b, NORM_2, &size));
    PetscCall(PetscPrintf(PETSC_COMM_SELF, "%-5s %.4f s %" PetscInt_FMT " iterations residual %.3e\n", name, end - start,
            iterations, (double) (error / size)));
    PetscCall(KSPDestroy(&solver));
    PetscCall(VecDestroy(&x));
    PetscCall(VecDestroy(&residual));
    PetscFunctionReturn(0);
}

int main(int argc, char **argv) {
    char matrix_file[PETSC_MAX_PATH_LEN] = "", export_file[PETSC_MAX_PATH_LEN] = "";
    PetscInt n, rounds = 1;
    PetscViewer viewer;
    Mat aij, shell;
    Vec b;
    long rows, columns, entries, bytes;
    PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
    PetscCall(PetscOptionsGetString(NULL, NULL, "-matrix", matrix_file, sizeof matrix_file, NULL));
    PetscCall(PetscOptionsGetString(NULL, NULL, "-export", export_file, sizeof export_file, NULL));
    PetscCall(PetscOptionsGetInt(NULL, NULL, "-rounds", &rounds, NULL));
    PetscCall(PetscViewerBinaryOpen(PETSC_COMM_SELF, matrix_file, FILE_MODE_READ, &viewer));
    PetscCall(MatCreate(PETSC_COMM_SELF, &aij));
    PetscCall(MatLoad(aij, viewer));
    PetscCall(PetscViewerDestroy(&viewer));
    PetscCall(MatGetSize(aij, &n, NULL));

    spmvm_size(&rows, &columns, &entries, &bytes);
    PetscCheck(rows == n && columns == n && bytes == sizeof(PetscScalar), PETSC_COMM_SELF, PETSC_ERR_ARG_SIZ,
            "the export has another size or precision");
    spmvm_matrix *a = spmvm_open(export_file);
    PetscCheck(a, PETSC_COMM_SELF, PETSC_ERR_FILE_OPEN, "%s", spmvm_error());
    PetscCall(MatCreateShell(PETSC_COMM_SELF, n, n, n, n, a, &shell));
    PetscCall(MatShellSetOperation(shell, MATOP_MULT, (void (*)(void)) multiply));

    PetscCall(MatCreateVecs(aij, NULL, &b));
    PetscCall(VecSetRandom(b, NULL));
    for (PetscInt round = 0; round < rounds; round++) {
        PetscCall(solve("aij", aij, aij, b));
        PetscCall(solve("spmvm", shell, aij, b));
    }
    PetscCall(VecDestroy(&b));
    PetscCall(MatDestroy(&shell));
    PetscCall(MatDestroy(&aij));
    spmvm_close(a);
    return PetscFinalize();
}
