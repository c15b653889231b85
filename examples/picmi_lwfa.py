"""A laser wakefield in helium and argon, with a witness bunch. The dumps go to diags/hdf5/.

The parameters are those of the PICMI standard's laser acceleration example, in cylindrical geometry.
To run it in FBPIC, change the import. --light uses fewer particles.
"""

import sys

from fdetd import picmi

c = picmi.constants.c
um, fs = 1e-6, 1e-15
steps = 1000
light = "--light" in sys.argv

grid = picmi.CylindricalGrid(
    number_of_cells=[32, 480],
    lower_bound=[0, -38 * um],
    upper_bound=[30 * um, 10 * um],
    lower_boundary_conditions=[None, "open"],
    upper_boundary_conditions=["reflective", "open"],
    n_azimuthal_modes=2,
    moving_window_velocity=[0, c],
)
smoother = picmi.BinomialSmoother(n_pass=[1, 1], compensation=[True, True])
solver = picmi.ElectromagneticSolver(grid=grid, cfl=1, method="PSATD", source_smoother=smoother)
# At a0 = 4 this step is too long for one push of the momentum.
own = {"fdetd_settings": {"solver.substeps": 2}} if picmi.codename == "fdetd" else {}
sim = picmi.Simulation(solver=solver, max_steps=steps, **own)

# The pulse's peak passes the antenna after 30 fs.
antenna = 9 * um
pulse = picmi.GaussianLaser(
    a0=4,
    wavelength=0.8 * um,
    waist=5 * um,
    duration=15 * fs,
    centroid_position=[0, 0, antenna - c * 30 * fs],
    focal_position=[0, 0, antenna + 100 * um],
    propagation_direction=[0, 0, 1],
    polarization_direction=[0, 1, 0],
)
sim.add_laser(pulse, picmi.LaserAntenna(position=[0, 0, antenna], normal_vector=[0, 0, 1]))

witness = picmi.Species(
    name="beam",
    particle_type="electron",
    initial_distribution=picmi.GaussianBunchDistribution(
        n_physical_particles=1e8,
        centroid_position=[0, 0, -22 * um],
        rms_bunch_size=[um, um, um],
        centroid_velocity=[0, 0, 1000 * c],
        rms_velocity=[0, 0, 10 * c],
    ),
)
sample = picmi.PseudoRandomLayout(n_macroparticles=10_000 if light else 100_000, seed=0)
sim.add_species(witness, sample, initialize_self_field=True)

gas = picmi.MultiSpecies(
    names=["helium", "argon", "electrons"],
    particle_types=["He", "Ar", "electron"],
    charge_states=[1, 5, None],
    proportions=[0.2, 0.8, 0.2 * 1 + 0.8 * 5],
    initial_distribution=picmi.AnalyticDistribution(
        density_expression="0.5e23 * (1 + tanh((z - 20e-6) / 10e-6))",
        lower_bound=[-20 * um, -20 * um, 0],
        upper_bound=[20 * um, 20 * um, 1000 * um],
        fill_in=True,
    ),
)
# FBPIC takes up an interaction only when a species is added after it.
sim.add_interaction(
    picmi.FieldIonization(model="ADK", ionized_species=gas["argon"], product_species=gas["electrons"])
)
per_cell = [1, 4, 2] if light else [2, 4, 2]
sim.add_species(gas, picmi.GriddedLayout(grid=grid, n_macroparticle_per_cell=per_cell))

sim.add_diagnostic(picmi.FieldDiagnostic(grid=grid, period=100, data_list=["E", "B", "rho"]))
sim.add_diagnostic(picmi.ParticleDiagnostic(species=[witness], period=100))

# FBPIC writes a dump as a step begins, so it needs one more step to write that of step 1000.
sim.step(steps + (picmi.codename == "fbpic"))
